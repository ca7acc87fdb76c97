//! The depth of new points.

use kshallow::geometry::{PointSet, depths, depths_of};
use rand::RngExt;

use crate::oracle::{self, cases};

#[test]
fn it_is_one_less_than_the_depth_that_the_point_would_have_in_the_set() {
    for (name, all) in
        [(10, 2), (9, 3), (8, 4), (3, 3)].into_iter().flat_map(|(n, d)| cases::all(n, d, 2))
    {
        let (rows, d) = (Vec::from_iter(all.iter()), all.dimension());
        let (rest, new) = rows.split_at(rows.len() - 2);
        let set = |rows: &[&[f64]]| PointSet::new(d, rows.concat()).unwrap();
        let middle = Vec::from_iter(
            (0..d).map(|axis| rest.iter().map(|row| row[axis] / rest.len() as f64).sum::<f64>()),
        );
        let queries = [new[0], new[1], rest[0], &middle];
        let expected = queries.map(|query| oracle::depths(&set(&[&[query], rest].concat()))[0] - 1);
        assert_eq!(depths_of(&set(rest), &set(&queries)).unwrap(), expected, "{name}");
    }
}

/// So many points are divided into sectors. A halfplane through the query can be turned until it just misses a point.
#[test]
fn many_points_in_the_plane_agree_with_a_count_in_integers() {
    let rng = &mut cases::rng(1);
    for width in [6, 40, 1 << 20] {
        let rows = Vec::from_iter((0..500).map(|_| [(); 2].map(|()| rng.random_range(0..width))));
        let depth = |query: &[i64; 2], rows: &[[i64; 2]]| {
            let offsets =
                Vec::from_iter(rows.iter().map(|row| [row[0] - query[0], row[1] - query[1]]));
            let sides =
                offsets.iter().filter(|it| **it != [0, 0]).flat_map(|&[x, y]| [[x, y], [-x, -y]]);
            let count = |[x, y]: [i64; 2]| {
                offsets.iter().filter(|[u, v]| (x * v - y * u, -x * u - y * v) >= (0, 0)).count()
            };
            sides.map(count).min().unwrap()
        };
        let set = |rows: &[[i64; 2]]| {
            PointSet::new(2, rows.as_flattened().iter().map(|&x| x as f64).collect()).unwrap()
        };
        let (rows, queries) = rows.split_at(400);
        assert_eq!(
            depths_of(&set(rows), &set(queries)).unwrap(),
            Vec::from_iter(queries.iter().map(|it| depth(it, rows)))
        );
        assert_eq!(
            depths(&set(rows)).unwrap(),
            Vec::from_iter(rows.iter().map(|it| depth(it, rows)))
        );
    }
}
