//! The layers as the decoder takes them.

use glam::BVec2;

use super::Engraving;
use crate::map::decode::slopes::Section;
use crate::map::stack::mask::Mask;
use crate::map::stack::{CutMap, Packing, Stack, StackLayer};
use crate::scene::{Clip, clips_of};
use crate::{Cut, CutPx};

impl Engraving {
    /// All layers that show, as they lie on the model.
    pub(crate) fn model_stack(&self) -> Stack<'_> {
        self.stack(None)
    }

    /// Those of one page, as if it were the scene's and lay flat.
    pub(crate) fn flat_stack(&self, page: usize) -> Stack<'_> {
        self.stack(Some(page))
    }

    fn stack(&self, flat: Option<usize>) -> Stack<'_> {
        let (main, layers) = (flat.unwrap_or(0), self.scene.layers());
        let cut_map = |page: usize, (map, cut): (_, CutPx)| {
            let (placed, mut section) = (&self.pages[page], Section::new(map, &cut, false));
            section.params.wrap = flat.map_or(placed.wrapped_axes(), |_| BVec2::splat(placed.wraps())).into();
            let (scale, max_stretch) = (placed.scale_on(&self.pages[main]), placed.max_stretch() as f32);
            CutMap { map, section, page: (page - main) as u32, scale, max_stretch }
        };
        let is_there =
            |index: usize| self.layers.get(index).filter(|layer| flat.is_none_or(|page| layer.page == page));
        let mut stack = Stack { maps: Vec::new(), layers: Vec::new(), packing: Packing::default() };
        let mut masks = vec![None; layers.len()];
        for (index, layer) in layers.iter().enumerate().filter(|(_, layer)| layer.options.is_visible) {
            let (Some(engraved), Ok(clips)) = (is_there(index), clips_of(&layers, index)) else { continue };
            let is_within = |clip: &Clip| matches!(clip, Clip::Within(_));
            // Nothing lies within areas that are not there.
            if clips
                .iter()
                .any(|&(other, clip)| is_within(clip) && is_there(other).and_then(|it| it.mask()).is_none())
            {
                continue;
            }
            let mut add = |map| {
                stack.maps.push(map);
                stack.maps.len() - 1
            };
            let maps = engraved.cut_maps().map(|map| add(cut_map(engraved.page, map))).collect();
            let mut mask = |(other, clip): (usize, &Clip)| {
                let (page, mask) = is_there(other).and_then(|other| Some((other.page, other.mask()?)))?;
                Some((*masks[other].get_or_insert_with(|| add(cut_map(page, mask))), is_within(clip)))
            };
            let clips = clips.into_iter().filter_map(&mut mask).collect();
            stack.layers.push(StackLayer { index, clips, maps, blend: layer.options.blend });
        }
        // A map tells the decoder of a page, so these two have one even if no layer shows there.
        for page in [main, flat.unwrap_or(self.base_normal_page())] {
            if !stack.maps.iter().any(|cut| cut.page as usize == page - main) {
                let blank = &*self.pages[page].blank;
                stack.maps.push(cut_map(
                    page,
                    (blank, CutPx { depth_px: 0.0, ..Cut::default().to_px(blank.page()) }),
                ));
            }
        }
        if stack.layers.is_empty() {
            stack.layers.push(StackLayer { maps: vec![0], ..StackLayer::default() });
        }
        stack.with_first_map_on_the_page()
    }

    /// The height that a height map holds as 1, for one of its stacks.
    pub(crate) fn height_range_of(&self, stack: &Stack) -> f64 {
        let is_plain = stack.is_single() && stack.maps[0].map.settings.sweep.is_none();
        match self.scene.height_range {
            Some(range) => self.main_page().px(range),
            None if is_plain => stack.depth_px(),
            None => Mask::new(stack).height_range_px(stack),
        }
    }
}
