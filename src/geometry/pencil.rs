//! The rotational sweep: the hyperplanes through d − 1 points, in exact order.
//!
//! Every subset that a hyperplane can cut off a full-dimensional set consists of one side of a
//! hyperplane in such a pencil, and a separable subset of the points on the pencil's axis.

use std::cell::OnceCell;
use std::cmp::Ordering;

use dashu_int::IBig;

use super::PointSet;
use super::exact;
use super::flat::{AffineHull, ExactFlat, Form, rounded_minors};

/// An event packs the angle, the starting side and the point's index into one sortable word.
const INDEX_BITS: u32 = 24;
const ANGLE_SHIFT: u32 = INDEX_BITS + 1;
/// Ticks for each unit of the pseudo-angle, which runs from 0 to 2.
const TICKS: f64 = (1_u64 << 37) as f64;
/// With an angle off by under one tick, and truncated, events further apart are surely in order.
const DOUBTFUL_TICKS: u64 = 4;
/// Marks an event that coincides with the next. It replaces the angle once that has served.
const TIED: u64 = 1 << ANGLE_SHIFT;

/// The moment at which the turning hyperplane passes a point.
#[derive(Clone, Copy)]
pub(crate) struct Event(u64);

impl Event {
    #[inline]
    fn new(point: usize, x: f64, y: f64, starts_inside: bool) -> Self {
        let upper_x = if starts_inside { x } else { -x };
        let angle = ((1.0 - upper_x / (x.abs() + y.abs())) * TICKS) as i64 as u64;
        Self(angle << ANGLE_SHIFT | u64::from(starts_inside) << INDEX_BITS | point as u64)
    }

    #[inline]
    pub fn point(self) -> usize {
        (self.0 & ((1 << INDEX_BITS) - 1)) as usize
    }

    /// Whether the point is in the halfspace before this event and outside it afterwards.
    #[inline]
    pub fn starts_inside(self) -> bool {
        self.0 >> INDEX_BITS & 1 == 1
    }

    /// Whether some hyperplane lies between this event and the next.
    #[inline]
    pub fn opens_gap(self) -> bool {
        self.0 & TIED == 0
    }

    fn angle(self) -> u64 {
        self.0 >> ANGLE_SHIFT
    }
}

/// Half a turn of a hyperplane about an axis; the other half gives the complements.
#[derive(Default)]
pub(crate) struct Pencil {
    /// The points on every hyperplane of the pencil, in ascending order.
    pub axis: Vec<usize>,
    /// The other points, in the order in which the hyperplane passes them.
    pub events: Vec<Event>,
}

impl Pencil {
    /// Sweeps about the flat of d − 1 pivots. False if they are affinely dependent.
    pub fn sweep(&mut self, points: &PointSet, pivots: &[usize]) -> bool {
        self.sweep_unless(points, pivots, |_| false)
    }

    /// Like [`Self::sweep`], but false unless the ascending pivots are the first points to span
    /// their flat. Over all choices of pivots, each flat is then swept once.
    pub fn sweep_once(&mut self, points: &PointSet, pivots: &[usize]) -> bool {
        self.sweep_unless(points, pivots, |on_axis| {
            let place = pivots.partition_point(|&pivot| pivot < on_axis);
            let earlier = pivots[..place].iter().copied().chain([on_axis]);
            place < pivots.len() && AffineHull::of(points, earlier).basis.len() > place
        })
    }

    fn sweep_unless(
        &mut self,
        points: &PointSet,
        pivots: &[usize],
        rejects: impl Fn(usize) -> bool,
    ) -> bool {
        self.axis.clear();
        self.events.clear();
        if pivots.is_empty() {
            self.slide_along_line(points);
            return true;
        }
        let Some(view) = View::along(points, pivots) else { return false };
        for point in 0..points.len() {
            match view.event(point) {
                Some(event) => self.events.push(event),
                None if !pivots.contains(&point) && rejects(point) => return false,
                None => self.axis.push(point),
            }
        }
        self.events.sort_unstable_by_key(|event| event.0);
        for run in self.events.chunk_by_mut(|a, b| b.angle() - a.angle() <= DOUBTFUL_TICKS) {
            match run {
                [event] => event.0 &= TIED - 1,
                _ => view.order_exactly(run),
            }
        }
        true
    }

    /// On a line, the pencil is all the points of the line.
    fn slide_along_line(&mut self, points: &PointSet) {
        let position = |point: usize| points.given(point)[0];
        let mut order = points.indices();
        order.sort_by(|&a, &b| position(a).total_cmp(&position(b)));
        for (place, &point) in order.iter().enumerate() {
            let tied = order.get(place + 1).is_some_and(|&next| position(next) == position(point));
            self.events.push(Event(point as u64 | if tied { TIED } else { 0 }));
        }
    }

    /// The fewest points off the axis on one side of a hyperplane of the pencil, and the number
    /// of events before that hyperplane.
    pub fn lightest_side(&self) -> (usize, usize) {
        let total = self.events.len();
        let mut inside = self.events.iter().filter(|event| event.starts_inside()).count();
        let mut lightest = (total, 0);
        for (place, event) in self.events.iter().enumerate() {
            inside = inside + 1 - 2 * usize::from(event.starts_inside());
            let side = inside.min(total - inside);
            if side < lightest.0 && event.opens_gap() {
                lightest = (side, place + 1);
            }
        }
        lightest
    }
}

/// The projection along a pencil's axis onto a plane, where the axis is the origin.
struct View<'a> {
    points: &'a PointSet,
    pivots: &'a [usize],
    /// For each coordinate of the plane, the mask of the column that its determinant omits.
    omitted: [usize; 2],
    forms: [Form; 2],
    exact: OnceCell<ExactFlat>,
}

impl<'a> View<'a> {
    fn along(points: &'a PointSet, pivots: &'a [usize]) -> Option<Self> {
        let d = points.dimension();
        let minors = rounded_minors(points, pivots, d);
        let mut pairs = (0..d).flat_map(|a| (0..a).map(move |b| (a, b)));
        let size = |&(a, b): &(usize, usize)| minors.cofactor(1 << a, b).value.abs();
        let (mut a, mut b) = pairs.clone().max_by(|p, q| size(p).total_cmp(&size(q)))?;
        let exact = OnceCell::new();
        if !<Form>::new(&minors, d, 1 << a).is_surely_nonzero(b) {
            let flat = exact.get_or_init(|| ExactFlat::new(points, pivots));
            (a, b) = pairs.find(|&(a, b)| !flat.minors.cofactor(1 << a, b).is_zero())?;
        }
        let omitted = [1 << a, 1 << b];
        let forms = omitted.map(|mask| Form::new(&minors, d, mask));
        Some(Self { points, pivots, omitted, forms, exact })
    }

    /// `None` for a point on the axis.
    #[inline]
    fn event(&self, point: usize) -> Option<Event> {
        let (origin, position) = (self.points.scaled(self.pivots[0]), self.points.scaled(point));
        let (x, x_error) = self.forms[0].at(origin, position);
        let (y, y_error) = self.forms[1].at(origin, position);
        if y.abs() > y_error && (x_error + y_error) * (2.0 * TICKS) < x.abs() + y.abs() {
            Some(Event::new(point, x, y, y > 0.0))
        } else {
            self.exact_event(point)
        }
    }

    #[cold]
    fn exact_event(&self, point: usize) -> Option<Event> {
        if self.pivots.contains(&point) {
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

    fn order_exactly(&self, run: &mut [Event]) {
        let upper_image = |&event: &Event| {
            let [x, y] = self.exact_image(event.point());
            (if event.starts_inside() { [x, y] } else { [-x, -y] }, event)
        };
        let by_angle =
            |a: &[IBig; 2], b: &[IBig; 2]| -> Ordering { (&a[1] * &b[0]).cmp(&(&a[0] * &b[1])) };
        let mut images: Vec<([IBig; 2], Event)> = run.iter().map(upper_image).collect();
        images.sort_by(|a, b| by_angle(&a.0, &b.0));
        for (place, (image, event)) in images.iter().enumerate() {
            let tied = images.get(place + 1).is_some_and(|next| by_angle(image, &next.0).is_eq());
            run[place] = Event(event.0 & (TIED - 1) | if tied { TIED } else { 0 });
        }
    }
}

/// The choices of pivots whose pencils together reach every separable subset.
pub(crate) struct Pencils {
    /// The first point at each position.
    sites: Vec<usize>,
    pivots: usize,
    points: usize,
}

impl Pencils {
    /// The pencils are dealt into this many batches whatever the number of threads, so that work
    /// done batch by batch gives the same result on every machine.
    pub const BATCHES: usize = 32;

    /// For a full-dimensional set of dimension 1 or more.
    pub fn of(points: &PointSet) -> Self {
        Self { sites: points.sites(), pivots: points.dimension() - 1, points: points.len() }
    }

    /// The events of all the sweeps together: about n^d / (d − 1)!.
    pub fn steps(&self) -> f64 {
        binomial(self.sites.len(), self.pivots) * self.points as f64
    }

    /// Sweeps each pencil of one batch.
    pub fn sweep_batch(&self, points: &PointSet, batch: usize, mut visit: impl FnMut(&Pencil)) {
        let mut pencil = Pencil::default();
        let mut turn = 0;
        for_each_choice(&self.sites, self.pivots, &mut Vec::new(), &mut |pivots| {
            if turn % Self::BATCHES == batch && pencil.sweep_once(points, pivots) {
                visit(&pencil);
            }
            turn += 1;
        });
    }

    /// Sweeps every pencil on this thread.
    pub fn sweep_all(&self, points: &PointSet, mut visit: impl FnMut(&Pencil)) {
        (0..Self::BATCHES).for_each(|batch| self.sweep_batch(points, batch, &mut visit));
    }
}

pub(crate) fn binomial(n: usize, k: usize) -> f64 {
    (0..k).map(|i| n.saturating_sub(i) as f64 / (i + 1) as f64).product()
}

/// Visits `chosen` extended by each ascending choice of `count` items.
pub(crate) fn for_each_choice(
    items: &[usize],
    count: usize,
    chosen: &mut Vec<usize>,
    visit: &mut impl FnMut(&[usize]),
) {
    if count == 0 {
        return visit(chosen);
    }
    for (place, &item) in items.iter().enumerate() {
        chosen.push(item);
        for_each_choice(&items[place + 1..], count - 1, chosen, visit);
        chosen.pop();
    }
}
