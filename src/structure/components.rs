//! The connected components of a growing graph (union–find).

pub(crate) struct Components {
    parents: Vec<usize>,
}

impl Components {
    pub fn new(point_count: usize) -> Self {
        Self { parents: (0..point_count).collect() }
    }

    /// The point that stands for this one's component.
    pub fn root(&mut self, mut point: usize) -> usize {
        while self.parents[point] != point {
            self.parents[point] = self.parents[self.parents[point]];
            point = self.parents[point];
        }
        point
    }

    /// False if the two were already connected.
    pub fn join(&mut self, u: usize, v: usize) -> bool {
        let (u, v) = (self.root(u), self.root(v));
        self.parents[u.max(v)] = u.min(v);
        u != v
    }
}
