//! The explorer's physics, as WebAssembly. The page in `page/` sends and gets JSON, and `page/src/engine.ts` has its types.

mod answer;
mod catalogue;
mod commands;
mod exports;
mod request;
