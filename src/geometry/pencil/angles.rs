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
use crate::support::sorting;

/// The projection along a pencil's axis onto a plane, where the axis is the origin.
pub(super) struct Angles<'a> {
    points: &'a PointSet,
    pivots: &'a [usize],
    /// For each coordinate of the plane, the mask of the column that its determinant omits.
    omitted: [usize; 2],
    forms: [LinearForm; 2],
    /// Whether the forms' values are free of rounding, which spares grids the big integers.
    forms_are_exact: bool,
    exact: OnceCell<ExactFlat>,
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
        let exact = OnceCell::new();
        if !<LinearForm>::new(&minors, points, pivots[0], d, 1 << a).is_surely_nonzero(b) {
            let flat = exact.get_or_init(|| ExactFlat::new(points, pivots));
            (a, b) = pairs.find(|&(a, b)| !flat.minors.cofactor(1 << a, b).is_zero())?;
        }
        let omitted = [1 << a, 1 << b];
        let forms = omitted.map(|mask| LinearForm::new(&minors, points, pivots[0], d, mask));
        let forms_are_exact = points.has_exact_determinants(d - 1);
        // Error bounds grow about fourfold with each dimension. The tolerance only sets how often
        // big integers are needed, for an angle that is too uncertain or for two that are too
        // close.
        let tolerance = 1 << (2 * (d - 2));
        Some(Self { points, pivots, omitted, forms, forms_are_exact, exact, tolerance })
    }

    /// Each coordinate of a point's image, with its error bound.
    #[inline]
    fn image(&self, point: usize) -> [(f64, f64); 2] {
        let (origin, position) = (self.points.scaled(self.pivots[0]), self.points.scaled(point));
        [self.forms[0].at(origin, position), self.forms[1].at(origin, position)]
    }

    /// Adds the event of each of the first `count` points, or [`Event::UNCERTAIN`] where the error bound is too large.
    pub fn rounded_events(&self, count: usize, events: &mut Vec<Event>) {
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
            let allowed = tolerance * (x.abs() + y.abs());
            let is_clear = (y.abs() > y_error) & ((x_error + y_error) * (2.0 * TICKS) < allowed);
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
        let image = self.exact_image(point);
        let half = exact::sign(&image[1]).then(exact::sign(&image[0]));
        let rounded = exact::proportional_floats(&image);
        half.is_ne().then(|| Event::new(point, rounded[0], rounded[1], half.is_gt()))
    }

    fn exact_image(&self, point: usize) -> [IBig; 2] {
        let flat = self.exact.get_or_init(|| ExactFlat::new(self.points, self.pivots));
        let position = self.points.exact(point);
        self.omitted.map(|mask| flat.value(mask, &position))
    }

    /// Whether the events all coincide, as far as that shows without big integers.
    fn plainly_coincide(&self, run: &[Event]) -> bool {
        let (first, mut others) = (run[0].point(), run[1..].iter().map(|event| event.point()));
        if !self.forms_are_exact {
            return others.all(|other| self.points.compare(other, first).is_eq());
        }
        let [(x, _), (y, _)] = self.image(first);
        let mut images = others.map(|other| self.image(other));
        images.all(|image| exact::product(x, image[1].0) == exact::product(y, image[0].0))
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
        if self.plainly_coincide(run) {
            let last = run.len() - 1;
            return run.iter_mut().enumerate().for_each(|(at, event)| event.settle(at < last));
        }
        let upper_image = |&event: &Event| {
            let [x, y] = self.exact_image(event.point());
            (if event.starts_inside() { [x, y] } else { [-x, -y] }, event)
        };
        let by_angle =
            |a: &[IBig; 2], b: &[IBig; 2]| -> Ordering { (&a[1] * &b[0]).cmp(&(&a[0] * &b[1])) };
        let mut images: Vec<([IBig; 2], Event)> = run.iter().map(upper_image).collect();
        sorting::sort_by(&mut images, |a, b| by_angle(&a.0, &b.0));
        for (place, (image, event)) in images.iter().enumerate() {
            let tied = images.get(place + 1).is_some_and(|next| by_angle(image, &next.0).is_eq());
            run[place] = *event;
            run[place].settle(tied);
        }
    }
}
