//! The angles of points about a pencil's axis: rounded first, exact where they are close.
//!
//! The d − 2 vectors between the pivots, with x − p₀ as a last row, form a matrix of d − 1 rows and
//! d columns. Leaving out one column gives a determinant that is linear in x and zero on the axis.
//! Two independent such determinants are the coordinates of x's *image* in a plane.

use std::cell::OnceCell;
use std::cmp::Ordering;

use dashu_int::IBig;

use super::event::{Event, TICKS};
use crate::geometry::determinant::{ExactFlat, LinearForm, rounded_minors};
use crate::geometry::{PointSet, exact};

/// In ticks: about four millionths of a half turn.
const MAX_TOLERANCE: u32 = 1 << 20;

/// The projection along a pencil's axis onto a plane, where the axis is the origin.
pub(super) struct Angles<'a> {
    points: &'a PointSet,
    pivots: &'a [usize],
    /// For each coordinate of the plane, the mask of the column that its determinant omits.
    omitted: [usize; 2],
    forms: [LinearForm; 2],
    /// Whether the forms' values are free of rounding, which spares grids the big integers.
    forms_are_exact: bool,
    exact: OnceCell<[Vec<IBig>; 2]>,
    /// The most ticks by which an event's angle may be off.
    pub tolerance: u32,
}

impl<'a> Angles<'a> {
    /// `None` if the pivots are affinely dependent.
    pub fn along(points: &'a PointSet, pivots: &'a [usize]) -> Option<Self> {
        let d = points.dimension();
        let minors = rounded_minors(points, pivots, d);
        let mut pairs = (0..d).flat_map(|a| (0..a).map(move |b| (a, b)));
        let size = |&(a, b): &(usize, usize)| minors.cofactor(1 << a, b).rounded.value.abs();
        let (mut a, mut b) = pairs.clone().max_by(|p, q| size(p).total_cmp(&size(q)))?;
        if !<LinearForm>::new(&minors, points, pivots[0], d, 1 << a).is_surely_nonzero(b) {
            let flat = ExactFlat::new(points, pivots);
            (a, b) = pairs.find(|&(a, b)| !flat.minors.cofactor(1 << a, b).is_zero())?;
        }
        let omitted = [1 << a, 1 << b];
        let forms = omitted.map(|mask| LinearForm::new(&minors, points, pivots[0], d, mask));
        let forms_are_exact = points.has_exact_determinants(d - 1);
        // Error bounds grow about fourfold with each dimension. The tolerance only sets how often
        // big integers are needed, for an angle that is too uncertain or for two that are too
        // close. Few events are seldom close, so they can have more, which clusters need from d = 4 up.
        let spare = if d > 3 {
            ((1 << 33) / (points.len() as u64).pow(2)).min(MAX_TOLERANCE.into())
        } else {
            0
        };
        let tolerance = (1 << (2 * (d - 2))).max(spare as u32);
        Some(Self {
            points,
            pivots,
            omitted,
            forms,
            forms_are_exact,
            exact: OnceCell::new(),
            tolerance,
        })
    }

    /// Each coordinate of a point's image, with its error bound.
    #[inline]
    fn image(&self, point: usize) -> [(f64, f64); 2] {
        let (origin, position) = (self.points.scaled(self.pivots[0]), self.points.scaled(point));
        [self.forms[0].at(origin, position), self.forms[1].at(origin, position)]
    }

    /// Adds the event of each of the first `count` points, or [`Event::UNCERTAIN`] where the error bound is too large.
    /// Beyond d = 3, pivots that are nearly in line leave most of them so. A wider tolerance is then taken if it helps.
    pub fn rounded_events(&mut self, count: usize, events: &mut Vec<Event>) {
        let uncertain =
            |events: &[Event]| events.iter().filter(|&&it| it == Event::UNCERTAIN).count();
        self.events_at_tolerance(count, events);
        if self.points.dimension() > 3
            && self.tolerance < MAX_TOLERANCE
            && 2 * uncertain(events) > count
        {
            let (usual, mut wider) =
                (std::mem::replace(&mut self.tolerance, MAX_TOLERANCE), Vec::new());
            self.events_at_tolerance(count, &mut wider);
            if 2 * uncertain(&wider) < uncertain(events) {
                *events = wider
            } else {
                self.tolerance = usual
            }
        }
    }

    fn events_at_tolerance(&self, count: usize, events: &mut Vec<Event>) {
        match self.points.dimension() {
            2 => self.rounded_events_in::<2>(count, events),
            3 => self.rounded_events_in::<3>(count, events),
            4 => self.rounded_events_in::<4>(count, events),
            5 => self.rounded_events_in::<5>(count, events),
            6 => self.rounded_events_in::<6>(count, events),
            7 => self.rounded_events_in::<7>(count, events),
            _ => self.rounded_events_in::<8>(count, events),
        }
    }

    fn rounded_events_in<const D: usize>(&self, count: usize, events: &mut Vec<Event>) {
        let positions = self.points.all_scaled().as_chunks::<D>().0;
        let (forms, origin) = (self.forms, positions[self.pivots[0]]);
        let tolerance = f64::from(self.tolerance);
        events.extend(positions[..count].iter().enumerate().map(|(point, position)| {
            let (x, x_error) = forms[0].at(&origin, position);
            let (y, y_error) = forms[1].at(&origin, position);
            let is_clear =
                (y.abs() > y_error) & is_precise([(x, x_error), (y, y_error)], tolerance);
            if is_clear { Event::new(point, x, y, y > 0.0) } else { Event::UNCERTAIN }
        }));
    }

    /// The event of a point that was uncertain. `None` for a point on the axis.
    pub fn closer_look(&self, point: usize) -> Option<Event> {
        if !self.forms_are_exact {
            return self.exact_event(point);
        }
        let [(x, _), (y, _)] = self.image(point);
        let leading = if y == 0.0 { x } else { y };
        (leading != 0.0).then(|| Event::new(point, x, y, leading > 0.0))
    }

    #[cold]
    fn exact_event(&self, point: usize) -> Option<Event> {
        if self.points.is_at_any(point, self.pivots) {
            return None;
        }
        // Mostly the angle is known, and only its side of the first hyperplane is in doubt.
        if let rounded @ [(x, _), (y, _)] = self.image(point)
            && is_precise(rounded, self.tolerance.into())
        {
            let side = exact::dot_sign(&self.exact_forms()[1], self.points.row(point));
            return Some(Event::new(
                point,
                x,
                y,
                if side.is_eq() { x > 0.0 } else { side.is_gt() },
            ));
        }
        let image = self.exact_image(point);
        let half = exact::sign(&image[1]).then(exact::sign(&image[0]));
        let rounded = exact::proportional_floats(&image);
        half.is_ne().then(|| Event::new(point, rounded[0], rounded[1], half.is_gt()))
    }

    fn exact_forms(&self) -> &[Vec<IBig>; 2] {
        self.exact.get_or_init(|| {
            let flat = ExactFlat::new(self.points, self.pivots);
            self.omitted.map(|mask| flat.form(mask))
        })
    }

    fn exact_image(&self, point: usize) -> [IBig; 2] {
        self.exact_forms().each_ref().map(|form| exact::dot(form, self.points.row(point)))
    }

    /// The order of two events' angles, if doubles can tell.
    fn rounded_order(&self, a: Event, b: Event) -> Option<Ordering> {
        let ([(x, x_error), (y, y_error)], [(u, u_error), (v, v_error)]) =
            (self.image(a.point()), self.image(b.point()));
        let error = |[p, p_error, q, q_error]: [f64; 4]| {
            (p.abs() + p_error) * (q_error + 2.0 * f64::EPSILON * q.abs())
                + 1.01 * p_error * q.abs()
        };
        let error = 1.01 * (error([y, y_error, u, u_error]) + error([x, x_error, v, v_error]))
            + exact::UNDERFLOW;
        let order = exact::certain_sign(y * u - x * v, error)?;
        Some(if a.starts_inside() == b.starts_inside() { order } else { order.reverse() })
    }

    /// Whether the events all coincide. That takes one product for each, where sorting takes many.
    fn coincide(&self, run: &[Event]) -> bool {
        let (first, others) = (run[0].point(), run[1..].iter().map(|event| event.point()));
        if self.forms_are_exact {
            let [(x, _), (y, _)] = self.image(first);
            return others
                .map(|other| self.image(other))
                .all(|[u, v]| exact::product(x, v.0) == exact::product(y, u.0));
        }
        let through_first = std::cell::LazyCell::new(|| {
            let ([x, y], [across, up]) = (self.exact_image(first), self.exact_forms());
            Vec::from_iter(across.iter().zip(up).map(|(u, v)| &y * u - &x * v))
        });
        let is_on = |other: usize| {
            self.points.compare(other, first).is_eq()
                || exact::dot_sign(&through_first, self.points.row(other)).is_eq()
        };
        self.rounded_order(run[0], run[run.len() - 1]).is_none() && { others }.all(is_on)
    }

    /// Settles events that are in the order of their rounded angles. Returns how many were too close to trust.
    pub fn settle(&self, events: &mut [Event]) -> usize {
        let mut hard = 0;
        for run in events.chunk_by_mut(|a, b| a.is_close_to(*b, self.tolerance)) {
            match run {
                [event] => event.settle(false),
                _ => {
                    hard += run.len();
                    self.order_exactly(run);
                }
            }
        }
        hard
    }

    /// Sorts a run of events whose rounded angles are too close to trust, and settles them.
    fn order_exactly(&self, run: &mut [Event]) {
        if self.coincide(run) {
            let last = run.len() - 1;
            return run.iter_mut().enumerate().for_each(|(at, event)| event.settle(at < last));
        }
        // Each run of copies, with its image, which is worked out only if it is needed.
        type Entry<'e> = (&'e [Event], OnceCell<[IBig; 2]>);
        let by_angle = |a: &Entry, b: &Entry| {
            let (first, second) = (a.0[0], b.0[0]);
            self.rounded_order(first, second).unwrap_or_else(|| {
                let [[x, y], [u, v]] = [a, b]
                    .map(|entry| entry.1.get_or_init(|| self.exact_image(entry.0[0].point())));
                let order = (y * u).cmp(&(x * v));
                if first.starts_inside() == second.starts_inside() {
                    order
                } else {
                    order.reverse()
                }
            })
        };
        let events = run.to_vec();
        let sites = events.chunk_by(|a, b| self.points.compare(a.point(), b.point()).is_eq());
        let mut entries: Vec<Entry> = sites.map(|copies| (copies, OnceCell::new())).collect();
        entries.sort_by(by_angle);
        let mut places = run.iter_mut();
        for (at, entry) in entries.iter().enumerate() {
            let is_tied = entries.get(at + 1).is_some_and(|next| by_angle(entry, next).is_eq());
            for (copy, (&event, place)) in entry.0.iter().zip(&mut places).enumerate() {
                *place = event;
                place.settle(is_tied || copy + 1 < entry.0.len());
            }
        }
    }
}

/// Whether an image gives its angle to within so many ticks.
#[inline]
fn is_precise([(x, x_error), (y, y_error)]: [(f64, f64); 2], tolerance: f64) -> bool {
    (x_error + y_error) * (2.0 * TICKS) < tolerance * (x.abs() + y.abs())
}
