//! Compiled pipelines on disk, on the backends where wgpu offers them.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::Gpu;
use crate::base::atomic::{write_atomically, write_error};

/// The file is the driver's data, after its CRC-32.
pub(crate) struct DiskCache {
    pub(super) cache: wgpu::PipelineCache,
    path: PathBuf,
    saved_checksum: Option<u32>,
}

impl DiskCache {
    /// `None` if the device has no such cache. A file that is missing, damaged or of another driver gives an empty one.
    pub fn open(gpu: &Gpu, folder: &Path) -> Option<Self> {
        let key = wgpu::util::pipeline_cache_key(&gpu.device.adapter_info());
        let path =
            folder.join(key.filter(|_| gpu.device.features().contains(wgpu::Features::PIPELINE_CACHE))?);
        let bytes = std::fs::read(&path).unwrap_or_default();
        let stored = bytes.split_first_chunk().map(|(checksum, data)| (u32::from_le_bytes(*checksum), data));
        let (saved_checksum, data) =
            stored.filter(|&(checksum, data)| crc32fast::hash(data) == checksum).unzip();
        let descriptor = wgpu::PipelineCacheDescriptor { label: None, data, fallback: true };
        // SAFETY: the checksum shows that the data is what `get_data` gave, and wgpu checks whose it is.
        #[expect(unsafe_code, reason = "wgpu has no safe way to load a cache")]
        let cache = unsafe { gpu.device.create_pipeline_cache(&descriptor) };
        Some(Self { cache, path, saved_checksum })
    }

    /// Writes what is new. If that fails, the next start is only slower.
    pub fn save(&mut self) {
        let Some(data) = self.cache.get_data() else { return };
        let (checksum, path) = (crc32fast::hash(&data), &self.path);
        if self.saved_checksum.replace(checksum) != Some(checksum) {
            let _ = path.parent().map(std::fs::create_dir_all);
            let _ = write_atomically(path, |file| {
                file.write_all(&[&checksum.to_le_bytes(), &data[..]].concat())
                    .map_err(|cause| write_error(path, cause))
            });
        }
    }
}
