//! A batch's curves above the late zone, redrawn at each pass of the fixed point.
//!
//! The points make their passes together, so that each network reads its weights once a pass. They all draw on one curve,
//! and only a point's last curve is kept.

use super::{Compact, Settled, Workspace, reheating, thermal};
use crate::quadrature::omega_gw_total;
use sagenet_cosmology::{
    Background, NoSpectrum,
    internal::{FixedPoint, Verdict, smooth_step},
};
use sagenet_vector::Instructions;

/// The curve of the last pass is the answer, and this much Delta N_eff,GW moves it by 1e-5 dex.
const FIXED_POINT_TOLERANCE: f64 = 6e-5;

/// Below this Delta N_eff,GW, only the closed forms of the thermal and the reheating zone see the waves, and
/// the networks need not be asked again. That costs up to 7e-4 dex. By twice this, they see all of it.
const UNSEEN_WAVES: [f64; 2] = [0.1, 0.01];

/// How far dN may move before each of those networks is asked again, which moves the curve by under 1e-5 dex.
const STALE_AFTER: [f64; 2] = [1.5e-3, 6e-4];

/// Places in those arrays.
const THERMAL: usize = 0;
const REHEATING: usize = 1;

/// A background is large, so it stays where it is first put.
pub(super) type Outcome = Result<Box<Settled>, NoSpectrum>;

/// A point whose backreaction has yet to settle.
struct Draft {
    /// In the batch.
    place: usize,
    /// With the background of this pass.
    point: Box<Settled>,
    search: FixedPoint,
    span: thermal::Span,
    /// For each zone: the Delta N_eff,GW that its network last saw, and the row of the workspace that has its answer.
    asked_at: [f64; 2],
    rows: [usize; 2],
}

impl Draft {
    fn new(place: usize, start: Result<Background, NoSpectrum>) -> Result<Self, NoSpectrum> {
        let point = Box::new(Settled::before_any_pass(start?));
        let (search, span) =
            (FixedPoint::new(&point.background, FIXED_POINT_TOLERANCE)?, span_of(&point.background));
        Ok(Self { place, point, search, span, asked_at: [f64::NAN; 2], rows: [0; 2] })
    }

    /// Adds its inputs to those of a zone's network, unless the last answer still holds. The new one will be in `row`.
    fn ask(&mut self, zone: usize, row: usize, inputs: &mut Vec<f32>) -> bool {
        let background = &self.point.background;
        let (waves, unseen) = (background.delta_neff_gw(), UNSEEN_WAVES[zone]);
        let seen = if waves > unseen { waves * smooth_step(waves, [unseen, 2.0 * unseen]) } else { 0.0 };
        let is_fresh = (seen - self.asked_at[zone]).abs() <= STALE_AFTER[zone];
        if is_fresh || zone == REHEATING && !self.span.reaches_reheating {
            return false;
        }
        let mut add = |background: &Background| match zone {
            THERMAL => inputs.extend(thermal::features(background)),
            _ => inputs.extend(reheating::features(background)),
        };
        // There is a history with fewer waves wherever there is one with more.
        match (seen < waves).then(|| background.with_waves(seen)) {
            Some(Ok(with_fewer)) => add(&with_fewer),
            _ => add(background),
        }
        (self.asked_at[zone], self.rows[zone]) = (seen, row);
        true
    }

    fn draw(&self, instructions: Instructions, Workspace { curve, answers, .. }: &mut Workspace) {
        let background = &self.point.background;
        curve.truncate(0);
        thermal::append(instructions, curve, background, &answers[self.rows[THERMAL]], self.span.count);
        if self.span.reaches_reheating {
            reheating::append(instructions, curve, background, &answers[self.rows[REHEATING]]);
            curve.ease_in(self.span.count - 1, self.span.room);
        }
        curve.add_power(background.primordial());
        curve.end_at(background.log10_f_max());
    }

    /// Whether it has settled.
    fn make_a_pass(
        &mut self,
        instructions: Instructions,
        workspace: &mut Workspace,
    ) -> Result<bool, NoSpectrum> {
        self.draw(instructions, workspace);
        let total = omega_gw_total(instructions, &workspace.curve.log10_f, &workspace.curve.values, true);
        match self.search.after(&self.point.background, total)? {
            Verdict::Settled(waves) => self.point.finish(waves, &workspace.curve).map(|()| true),
            Verdict::Try(waves) => {
                self.point.background.set_waves(waves)?;
                self.span = span_of(&self.point.background);
                Ok(false)
            }
        }
    }
}

fn span_of(background: &Background) -> thermal::Span {
    thermal::Span::new(background.log10_f_max(), reheating::log10_f_start(background))
}

/// Takes each start to its fixed point.
pub(super) fn settle(
    model: &Compact,
    instructions: Instructions,
    workspace: &mut Workspace,
    starts: impl ExactSizeIterator<Item = Result<Background, NoSpectrum>>,
) -> Vec<Outcome> {
    let mut outcomes: Vec<Option<Outcome>> = (0..starts.len()).map(|_| None).collect();
    let mut drafts = Vec::with_capacity(outcomes.len());
    for (place, start) in starts.enumerate() {
        match Draft::new(place, start) {
            Ok(draft) => drafts.push(draft),
            Err(reason) => outcomes[place] = Some(Err(reason)),
        }
    }
    let mut rows = 0;
    while !drafts.is_empty() {
        for (zone, network) in [(THERMAL, &model.thermal), (REHEATING, &model.reheating)] {
            let first = rows;
            workspace.inputs.clear();
            drafts
                .iter_mut()
                .for_each(|draft| rows += usize::from(draft.ask(zone, rows, &mut workspace.inputs)));
            workspace.answer(network, instructions, first..rows);
        }
        let unsettled = |mut draft: Draft| {
            let place = draft.place;
            outcomes[place] = match draft.make_a_pass(instructions, workspace) {
                Ok(false) => return Some(draft),
                Ok(true) => Some(Ok(draft.point)),
                Err(reason) => Some(Err(reason)),
            };
            None
        };
        drafts = drafts.into_iter().filter_map(unsettled).collect();
    }
    outcomes.into_iter().flatten().collect()
}
