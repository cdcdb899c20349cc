//! Turns the edits to embedded code into edits to its host, and checks that the host reads as meant.

use treesift_adapters::embedded::Frame;

use super::{Edit, Fate, Job, Plan, apply};
use crate::search::Inside;

const MISREAD: &str = "the file around the code would read otherwise, as it does if the new text has `</script>` or moves a magic";

/// `plan_code` plans edits to the piece's own text.
pub fn plan(inside: Inside<'_>, jobs: &[Job<'_>], plan_code: &mut dyn FnMut(&[Job<'_>]) -> Plan) -> Plan {
    if let Some(plan) = in_host(inside, plan_code(jobs)) {
        return plan;
    }
    let fit: Vec<usize> =
        (0..jobs.len()).filter(|&job| in_host(inside, plan_code(&jobs[job..=job])).is_some()).collect();
    let mut fates = vec![Fate::Undone(MISREAD.to_owned()); jobs.len()];
    let rest: Vec<Job<'_>> = fit.iter().map(|&job| jobs[job]).collect();
    let Plan { mut edits, fates: of_rest, .. } = in_host(inside, plan_code(&rest)).unwrap_or_default();
    fit.iter().zip(of_rest).for_each(|(&job, fate)| fates[job] = fate);
    edits.iter_mut().for_each(|edit| edit.job = fit[edit.job]);
    Plan { edits, fates, ..Plan::default() }
}

/// `None` if the host would then not hold the code that was planned.
fn in_host(Inside { host, file, piece }: Inside<'_>, plan: Plan) -> Option<Plan> {
    if plan.edits.is_empty() {
        return Some(plan);
    }
    let mapped = |edit: &Edit| {
        Some(Edit { span: piece.origins(edit.span.clone()), text: piece.spelled(&edit.text)?, job: edit.job })
    };
    let edits: Vec<Edit> = plan.edits.iter().map(mapped).collect::<Option<_>>()?;
    let Frame { span, opener, closer } = &piece.frame;
    let in_frame = |edit: &Edit| {
        let own = edit.span.start.checked_sub(span.start)?..edit.span.end - span.start;
        (own.end <= span.len()).then(|| Edit { span: own, ..edit.clone() })
    };
    let frame = apply(&file[span.clone()], &edits.iter().map(in_frame).collect::<Option<Vec<_>>>()?);
    let (code, pieces) =
        (apply(&piece.text, &plan.edits), host.pieces(&[opener, frame.as_str(), closer].concat()).ok()?);
    // A piece with nothing left in it is not found again.
    let is_sound =
        match pieces.iter().find(|new| new.origin(0) + span.start == piece.origin(0) + opener.len()) {
            Some(new) => new.is_edit_of(piece, &code),
            None => code.trim().is_empty(),
        };
    is_sound.then_some(Plan { edits, ..plan })
}
