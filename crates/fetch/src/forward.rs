//! Plain HTTP through a proxy. That is an ordinary GET with the whole address, as many proxies allow CONNECT only to
//! port 443. ureq always uses CONNECT, so here it is sent to the proxy as if that were the server, and the first line of its
//! request is completed on the way.

use ureq::{
    Error,
    unversioned::transport::{Buffers, ConnectionDetails, Connector, NextTimeout, Transport},
};

/// Puts an origin, such as `http://example.org`, in front of the path of a connection's first request.
#[derive(Debug)]
pub(crate) struct WholeAddress(pub(crate) String);

#[derive(Debug)]
pub(crate) struct Forwarded<T> {
    inner: T,
    origin: Option<String>,
}

impl<T: Transport> Connector<T> for WholeAddress {
    type Out = Forwarded<T>;

    fn connect(&self, _: &ConnectionDetails<'_>, chained: Option<T>) -> Result<Option<Self::Out>, Error> {
        Ok(chained.map(|inner| Forwarded { inner, origin: Some(self.0.clone()) }))
    }
}

impl<T: Transport> Transport for Forwarded<T> {
    fn buffers(&mut self) -> &mut dyn Buffers {
        self.inner.buffers()
    }

    fn transmit_output(&mut self, amount: usize, timeout: NextTimeout) -> Result<(), Error> {
        const METHOD: &[u8] = b"GET ";
        let Some(origin) = self.origin.take() else { return self.inner.transmit_output(amount, timeout) };
        let output = self.inner.buffers().output();
        let rest = output[..amount].strip_prefix(METHOD).ok_or(Error::ConnectionFailed)?;
        let whole = [METHOD, origin.as_bytes(), rest].concat();
        output.get_mut(..whole.len()).ok_or(Error::ConnectionFailed)?.copy_from_slice(&whole);
        self.inner.transmit_output(whole.len(), timeout)
    }

    fn await_input(&mut self, timeout: NextTimeout) -> Result<bool, Error> {
        self.inner.await_input(timeout)
    }

    fn is_open(&mut self) -> bool {
        self.inner.is_open()
    }

    fn is_tls(&self) -> bool {
        self.inner.is_tls()
    }
}
