//! Finding an adapter, and turning what goes wrong on it into errors.

use std::sync::{Arc, Mutex, PoisonError};

use glam::UVec2;

use crate::{Error, FeatureMap, Result, Setting};

/// A graphics device. Clones share it.
#[derive(Clone, Debug)]
pub struct Gpu {
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    /// The first failure that wgpu reported through a callback.
    fault: Arc<Mutex<Option<String>>>,
}

impl Gpu {
    /// Opens the best adapter, which may be a software one. `WGPU_BACKEND` narrows the choice.
    pub fn new() -> Result<Self> {
        Self::for_surface(
            &wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env()),
            None,
        )
        .map(|(gpu, _)| gpu)
    }

    /// A device that someone else has opened, and whose failures stay theirs to handle.
    pub(super) fn around(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        Self { device, queue, fault: Arc::default() }
    }

    pub(crate) fn for_surface(
        instance: &wgpu::Instance,
        surface: Option<&wgpu::Surface>,
    ) -> Result<(Self, wgpu::Adapter)> {
        let options = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::from_env()
                .unwrap_or(wgpu::PowerPreference::HighPerformance),
            compatible_surface: surface,
            ..Default::default()
        };
        let adapter = pollster::block_on(instance.request_adapter(&options)).map_err(|_| {
            Error::Device(format!(
                "found no graphics adapter; install a Vulkan driver (mesa-vulkan-drivers on Debian has a software one), \
                 or bake with {} cpu",
                Setting::Device
            ))
        })?;
        Ok((Self::on(&adapter)?, adapter))
    }

    /// Opens a device with a queue of its own.
    pub(crate) fn on(adapter: &wgpu::Adapter) -> Result<Self> {
        let limits = adapter.limits();
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.features()
                & (wgpu::Features::TIMESTAMP_QUERY | wgpu::Features::PIPELINE_CACHE),
            required_limits: wgpu::Limits {
                max_buffer_size: limits.max_buffer_size,
                ..wgpu::Limits::downlevel_defaults().using_resolution(limits)
            },
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).map_err(|cause| {
            Error::Device(format!("cannot open {}: {cause}; update its driver", adapter.get_info().name))
        })?;

        let fault = Arc::new(Mutex::new(None));
        let note = |fault: Arc<Mutex<Option<String>>>| {
            move |cause: String| {
                fault.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(cause);
            }
        };
        let (note_error, note_loss) = (note(fault.clone()), note(fault.clone()));
        device.on_uncaptured_error(Arc::new(move |error| {
            note_error(match error {
                wgpu::Error::OutOfMemory { .. } => {
                    format!("it ran out of memory; use a smaller {} or {}", Setting::Grid, Setting::Size)
                }
                other => other.to_string().split_whitespace().collect::<Vec<_>>().join(" "),
            });
        }));
        device.set_device_lost_callback(move |_, cause| {
            note_loss(format!("it was lost ({cause}); start again"))
        });
        Ok(Self { device, queue, fault })
    }

    /// The adapter's name.
    pub fn name(&self) -> String {
        self.device.adapter_info().name
    }

    /// Whether the adapter runs on the CPU.
    pub fn is_software(&self) -> bool {
        self.device.adapter_info().device_type == wgpu::DeviceType::Cpu
    }

    /// The longest side that a texture may have.
    pub(crate) fn max_side(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    /// Refuses a texture that the device cannot hold. The limit follows `remedy` in the message.
    pub(crate) fn check_size(&self, size: UVec2, what: &str, remedy: &str) -> Result<()> {
        let most = self.max_side();
        if size.min_element() == 0 || size.max_element() > most {
            let (UVec2 { x, y }, name) = (size, self.name());
            return Err(Error::Device(format!(
                "{what} of {x} x {y} is outside the limits of {name}; {remedy} {most}"
            )));
        }
        Ok(())
    }

    pub(crate) fn check_grid(&self, map: &FeatureMap) -> Result<()> {
        self.check_size(map.grid.cells + 1, "a map", &format!("use a {} below", Setting::Grid))
    }

    /// Reports a failure since the last call.
    pub(crate) fn check(&self) -> Result<()> {
        let fault = self.fault.lock().unwrap_or_else(PoisonError::into_inner).take();
        fault.map_or(Ok(()), |cause| Err(Error::Device(format!("the graphics device failed: {cause}"))))
    }

    /// Waits for all submitted work.
    pub(crate) fn finish(&self) -> Result<()> {
        let polled = self.device.poll(wgpu::PollType::wait_indefinitely());
        self.check()?;
        polled.map(drop).map_err(|cause| Error::Device(format!("the graphics device failed: {cause}")))
    }

    pub(crate) fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    /// Submits `encoder` and returns what it left in a mappable buffer.
    pub(crate) fn read<T>(
        &self,
        encoder: wgpu::CommandEncoder,
        buffer: &wgpu::Buffer,
        take: impl FnOnce(&[u8]) -> T,
    ) -> Result<T> {
        self.queue.submit([encoder.finish()]);
        buffer.map_async(wgpu::MapMode::Read, .., drop);
        self.finish()?;
        let bytes = buffer.get_mapped_range(..);
        Ok(take(
            &bytes
                .map_err(|cause| Error::Device(format!("cannot read from the graphics device: {cause}")))?,
        ))
    }

    pub(crate) fn buffer(&self, bytes: usize, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: bytes as u64,
            usage,
            mapped_at_creation: false,
        })
    }

    /// A bind group whose bindings count up from 0.
    pub(crate) fn bind(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: &[wgpu::BindingResource],
    ) -> wgpu::BindGroup {
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|pair| wgpu::BindGroupEntry { binding: pair.0, resource: pair.1.clone() })
            .collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }
}
