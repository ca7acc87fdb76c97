//! Points in the formats of Qhull, Geomview, chemistry and NumPy.

use kshallow::io::read_points;

use crate::Desk;

const ROWS: &str = "0 0 0\n1.5 0 0\n0 -2 0\n0 0 0.25\n";
const POINTS: [f64; 12] = [0., 0., 0., 1.5, 0., 0., 0., -2., 0., 0., 0., 0.25];

#[track_caller]
fn read(name: &str, content: impl AsRef<[u8]>) -> (usize, Vec<f64>, String) {
    let desk = Desk::new();
    let file = read_points(&desk.write(name, content).path(name), &[]).unwrap();
    (file.points.dimension(), file.points.iter().flatten().copied().collect(), file.notes.concat())
}

fn npy(kind: &str, order: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': {kind}, 'fortran_order': {order}, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data]
        .concat()
}

#[test]
fn announced_points_are_those_of_the_plain_rows() {
    let before = |word: &str| ROWS.lines().map(|row| format!("{word} {row}\n")).collect::<String>();
    let colored = ROWS.replace('\n', " 255 0 0\n");
    for (text, note) in [
        (format!("3 rbox 4 D3 s\n4\n{ROWS}"), ""),
        (format!("3\r\n4\r\n{ROWS}"), ""),
        (format!("4\n3\n{ROWS}"), ""),
        (format!("3 4\n{ROWS}"), ""),
        (format!("OFF\n# a tetrahedron\n4 2 0\n\n{ROWS}3 0 1 2\n3 0 1 3\n"), ""),
        (format!("3\n4 1 3\n{ROWS}3 0 1 2\n"), ""),
        (format!("OFF4 0 0\n{ROWS}"), ""),
        (format!("nOFF\n3\n4 0 0\n{}", ROWS.replace('\n', " # a corner\n")), ""),
        (format!("COFF 4 1 0\n{colored}3 0 1 2\n"), "columns 1 to 3 of 6"),
        (format!("4\nmethane, nearly\n{}", before("H")), "columns 2 to 4 of 4"),
        (format!("4\n17\n{}", before("C")), "columns 2 to 4 of 4"),
        (format!("4\n\n{}", before("6")), "columns 2 to 4 of 4"),
        (format!("4\n{ROWS}"), ""),
    ] {
        let (d, points, notes) = read("p", &text);
        assert_eq!((d, &points[..]), (3, &POINTS[..]), "{text}");
        assert!(notes.contains(note) && notes.is_empty() == note.is_empty(), "{text}: {notes}");
    }
    let (_, points, notes) = read("p.xyz", colored);
    assert!(points == POINTS && notes.contains("skipping 4, 5, 6"), "{notes}");
    assert!(read("p", "2 2\n0 1\n1 0\n").2.contains("Qhull's dimension and count"));
    assert_eq!(read("p", "1 oak 2 3\n2 elm 4 5\n").1.len(), 6);
    assert_eq!(Desk::new().piped("depth -", "2 rbox 2 D2\n2\n0 1\n1 0\n").stdout, "depth\n1\n1\n");
}

#[test]
fn arrays_of_every_layout_give_the_same_points() {
    let by_column: Vec<f64> = (0..12).map(|place| POINTS[place % 4 * 3 + place / 4]).collect();
    let little = |all: &[f64]| all.iter().flat_map(|x| x.to_le_bytes()).collect::<Vec<_>>();
    for bytes in [
        npy("'<f8'", "False", "(4, 3)", &little(&POINTS)),
        npy("'<f8'", "True", "(4, 3)", &little(&by_column)),
        npy("'>f4'", "False", "(4L, 3L)", &POINTS.map(|x| (x as f32).to_be_bytes()).concat()),
    ] {
        assert_eq!(read("p.npy", bytes).1, POINTS);
    }
    assert_eq!(read("p", npy("'<i2'", "False", "(1, 2)", &[254, 255, 0, 1])).1, [-2., 256.]);
    assert_eq!(read("p", npy("'|u1'", "False", "(1, 2)", &[254, 1])).1, [254., 1.]);
    let desk = Desk::new();
    desk.write("p", ROWS).write("c.npy", npy("'|i1'", "False", "(4,)", &[1, 255, 1, 1]));
    assert_eq!(desk.json("measure p --colors c.npy")["lower"], 3);
}

#[test]
fn a_damaged_file_of_these_formats_names_its_cause() {
    let desk = Desk::new();
    for (text, message) in [
        (format!("3 rbox\n5\n{ROWS}"), "line 2: as Qhull, this announces 5 points, but 4 follow"),
        (format!("2 rbox\n4\n{ROWS}"), "line 3: 3 cells, where this Qhull file's points have 2"),
        ("2\n2\n0 1\n1 nan\n".to_owned(), "line 4: `nan` in column 2 is not a finite number"),
        (format!("OFF\n5 0 0\n{ROWS}"), "line 2: as OFF, this announces 5 points, but 4 follow"),
        (format!("OFF\n5 1 0\n{ROWS}3 0 1 2\n"), "line 7: 4 cells, where other rows have 3"),
        ("OFF\n0 0 0\n".to_owned(), "there are no points"),
        ("3\nwater\nO 0 0 0\nH 1 0 0\n".to_owned(), "line 1: as XYZ, this announces 3 points"),
    ] {
        desk.write("p", text).refuses("depth p", message);
    }
    let nan = [1.0, 2.0, 3.0, f64::NAN].map(f64::to_le_bytes).concat();
    for (bytes, message) in [
        (npy("'<f8'", "False", "(2, 2)", &nan), "line 2: `NaN` in column 2"),
        (npy("'<f8'", "False", "(2, 3)", &nan), "32 bytes of data do not fill 2 rows of 3"),
        (npy("'<f8'", "False", "(1, 2, 2)", &nan), "3 axes"),
        (npy("'<f8'", "False", "(0, 3)", &[]), "there are no points"),
        (npy("'<f8'", "False", "(99999999999, 3)", &[]), "the limit is 10000000"),
        (npy("'<c16'", "False", "(1, 2)", &nan), "plain floats"),
        (npy("[('x', '<f8')]", "False", "(4,)", &nan), "plain floats"),
        (b"\x93NUMPY\x01\x00\xff".to_vec(), "header is damaged"),
    ] {
        desk.write("p", bytes).refuses("depth p", message);
    }
}

#[test]
fn a_gzipped_file_is_read_and_a_damaged_one_refused() {
    let packed = crate::gzip(ROWS);
    assert_eq!(read("p.csv.gz", &packed).1, POINTS);
    Desk::new().write("p", &packed[..packed.len() - 5]).refuses("depth p", "p: bad gzip");
}

#[test]
fn an_index_without_a_header_never_becomes_a_coordinate_silently() {
    assert!(read("p", "0,0.5,1.5\n1,2.5,1.0\n").2.contains("counts the rows"));
    assert!(read("p", "7,0.5,1.5\n3,2.5,1.0\n12,0.1,4.0\n").2.contains("if it is an index"));
    assert_eq!(read("p", "7,5,1\n3,2,1\n12,1,4\n").2, "");
}
