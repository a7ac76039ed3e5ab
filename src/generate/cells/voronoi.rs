//! The Voronoi diagram of sites on a surface.
//!
//! On a plane, the squared distances to two sites differ by a linear function. So the squares are interpolated
//! linearly over each face, and its cells are where each is least (Xin et al. 2022). That is exact on flat faces of
//! any size, and two faces agree on their common edge, so no crack has a loose end.

use glam::DVec3;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::distance::{Distances, Site};
use super::region::{Outline, Region, polygon};
use crate::generate::chains::Crack;
use crate::{Progress, Result};

/// The part of a face that lies in a site's cell.
pub(super) struct Piece {
    pub site: u32,
    pub face: u32,
    pub outline: Outline,
}

pub(super) struct Diagram {
    pub pieces: Vec<Piece>,
    pub cracks: Vec<Crack>,
}

/// A corner of a polygon, and the site past the side that starts there, if that is new.
type Corner = (DVec3, Option<u32>);

impl Diagram {
    pub fn new(region: &Region, sites: &[Site], rank: u32, progress: &Progress) -> Result<Self> {
        let mut nearest = Distances::new(region);
        nearest.measure(region, sites, |_| f64::INFINITY);
        // A site that is farther than this from a vertex is nearest nowhere in the faces around it.
        let limit = |vertex: u32| {
            let longest = region
                .around(vertex)
                .map(|[a, b, c]| a.1.distance_squared(b.1).max(a.1.distance_squared(c.1)))
                .fold(0.0, f64::max);
            nearest.values[vertex as usize] + 2.0 * longest.sqrt()
        };
        let limits: Vec<f64> = (0..region.vertex_count() as u32).into_par_iter().map(limit).collect();
        let squares = |distances: &mut Distances, site: usize| {
            progress.check()?;
            distances.measure(region, &sites[site..=site], |vertex| limits[vertex as usize]);
            Ok(Vec::from_iter(
                distances.reached.iter().map(|&vertex| (vertex, distances.values[vertex as usize].powi(2))),
            ))
        };
        let of_sites = (0..sites.len()).into_par_iter().with_min_len(sites.len().div_ceil(64));
        let of_sites: Vec<_> =
            of_sites.map_init(|| Distances::new(region), squares).collect::<Result<_>>()?;
        let mut of_vertices = vec![SmallVec::<[(u32, f64); 4]>::new(); region.vertex_count()];
        for (site, squares) in (0..).zip(of_sites) {
            squares
                .into_iter()
                .for_each(|(vertex, square)| of_vertices[vertex as usize].push((site, square)));
        }

        let divide = |mut diagram: Self, index: usize| {
            let [a, b, c] = region.corners[index].map(|vertex| &of_vertices[vertex as usize]);
            let find = |all: &[(u32, f64)], site: u32| {
                Some(all[all.binary_search_by_key(&site, |entry| entry.0).ok()?].1)
            };
            let at_corners = |&(site, square): &(u32, f64)| {
                Some((site, DVec3::new(square, find(b, site)?, find(c, site)?)))
            };
            let all: SmallVec<[(u32, DVec3); 8]> = a.iter().filter_map(at_corners).collect();
            let is_beaten = |own: &(u32, DVec3)| all.iter().any(|other| other.1.cmplt(own.1).all());
            let rivals: SmallVec<[(u32, DVec3); 8]> =
                all.iter().copied().filter(|own| !is_beaten(own)).collect();
            diagram.divide(region, index, &rivals, rank);
            diagram
        };
        let empty = || Self { pieces: Vec::new(), cracks: Vec::new() };
        let parts: Vec<Self> = (0..region.faces.len()).into_par_iter().fold(empty, divide).collect();
        Ok(parts.into_iter().fold(empty(), |mut whole, part| {
            whole.pieces.extend(part.pieces);
            whole.cracks.extend(part.cracks);
            whole
        }))
    }

    /// Adds one face. Each of the `rivals` is a site and its squared distances at the corners.
    fn divide(&mut self, region: &Region, index: usize, rivals: &[(u32, DVec3)], rank: u32) {
        let face = &region.faces[index];
        if let [(site, _)] = *rivals {
            return self.pieces.push(Piece { site, face: index as u32, outline: face.outline.clone() });
        }
        for &(site, own) in rivals {
            let whole = polygon(&face.outline).iter().map(|&weights| (weights, None)).collect();
            let others = rivals.iter().filter(|other| other.0 != site);
            let cell =
                others.fold(whole, |cell: SmallVec<_>, &(other, squares)| clip(&cell, squares - own, other));
            if cell.len() < 3 {
                continue;
            }
            for (&(start, past), &(end, _)) in cell.iter().zip(cell.iter().cycle().skip(1)) {
                let ends = [start, end].map(|weights| face.at(weights));
                self.cracks.extend((past > Some(site)).then_some(Crack {
                    id: face.id,
                    triangle: face.triangle,
                    ends,
                    rank,
                }));
            }
            self.pieces.push(Piece {
                site,
                face: index as u32,
                outline: Some(cell.iter().map(|corner| corner.0).collect()),
            });
        }
    }
}

/// The part of a polygon where a linear function with these `values` at the face's corners is positive
/// (Sutherland and Hodgman 1974). The `site` lies past its new side.
fn clip(polygon: &[Corner], values: DVec3, site: u32) -> SmallVec<[Corner; 8]> {
    let mut kept = SmallVec::new();
    for (&(start, past), &(end, _)) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let [from, to] = [start, end].map(|weights| weights.dot(values));
        kept.extend((from > 0.0).then_some((start, past)));
        if (from > 0.0) != (to > 0.0) {
            kept.push((start.lerp(end, from / (from - to)), if from > 0.0 { Some(site) } else { past }));
        }
    }
    kept
}
