//! The curves of a `.gvm` file.
//!
//! ```text
//! path     role (u32) | verb count (u32) | a byte for each verb, padded to 8 | x and y (f64) of each point
//! ```

use kurbo::{BezPath, PathEl, Point, Size};

use crate::curves::{Network, Segment, to_path};

const STROKES: u32 = 0;
const OUTLINES: u32 = 1;
const FILL: u32 = 2;
const BACKGROUND_FILL: u32 = 3;
/// Beyond what any drawing keeps, and small enough to square.
const FARTHEST_PX: f64 = 1e30;

pub(super) fn to_bytes(network: &Network) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut add = |role: u32, path: &BezPath| {
        bytes.extend([role, path.elements().len() as u32].map(u32::to_le_bytes).as_flattened());
        let mut points = Vec::new();
        for element in path {
            let (verb, own): (u8, &[Point]) = match element {
                PathEl::MoveTo(to) => (b'M', &[to]),
                PathEl::LineTo(to) => (b'L', &[to]),
                PathEl::QuadTo(control, to) => (b'Q', &[control, to]),
                PathEl::CurveTo(first, second, to) => (b'C', &[first, second, to]),
                PathEl::ClosePath => (b'Z', &[]),
            };
            bytes.push(verb);
            points.extend(own.iter().flat_map(|point| [point.x, point.y]));
        }
        bytes.resize(bytes.len().next_multiple_of(8), 0);
        bytes.extend(bytemuck::cast_slice::<f64, u8>(&points));
    };
    add(STROKES, &to_path(network.grooves()));
    add(OUTLINES, &to_path(&network.area_edges()));
    for (boundary, has_background_colour) in network.fills() {
        add(if has_background_colour { BACKGROUND_FILL } else { FILL }, boundary);
    }
    bytes
}

pub(super) fn from_bytes(page: Size, mut bytes: &[u8]) -> Option<Network> {
    let (mut strokes, mut outlines, mut fills) = (Vec::new(), Vec::new(), Vec::new());
    while !bytes.is_empty() {
        let [role, count]: [u32; 2] = bytemuck::pod_read_unaligned(bytes.split_off(..8)?);
        let verbs = &bytes.split_off(..(count as usize).checked_next_multiple_of(8)?)?[..count as usize];
        let mut point = || {
            let [x, y]: [f64; 2] = bytemuck::pod_read_unaligned(bytes.split_off(..16)?);
            (x.abs() < FARTHEST_PX && y.abs() < FARTHEST_PX).then_some(Point::new(x, y))
        };
        let element = |(index, verb): (usize, &u8)| match verb {
            b'M' => Some(PathEl::MoveTo(point()?)),
            _ if index == 0 => None,
            b'L' => Some(PathEl::LineTo(point()?)),
            b'Q' => Some(PathEl::QuadTo(point()?, point()?)),
            b'C' => Some(PathEl::CurveTo(point()?, point()?, point()?)),
            b'Z' => Some(PathEl::ClosePath),
            _ => None,
        };
        let path = BezPath::from_vec(verbs.iter().enumerate().map(element).collect::<Option<_>>()?);
        let segments = || path.segments().map(Segment::from_kurbo).collect::<Option<Vec<_>>>();
        match role {
            STROKES => strokes.extend(segments()?),
            OUTLINES => outlines.extend(segments()?),
            FILL | BACKGROUND_FILL => fills.push((path, role == BACKGROUND_FILL)),
            _ => return None,
        }
    }
    Some(Network::from_parts(page, strokes, outlines, fills))
}
