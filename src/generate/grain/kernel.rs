//! Convolution with a B-spline at a cost that does not depend on its length.

/// The weights along a field line: a box, or a box convolved with itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kernel {
    /// Even weights, which leave fine noise along each streak.
    Box,
    /// Two boxes.
    #[default]
    Triangle,
    /// Three boxes: a quadratic B-spline.
    ThirdOrder,
}

named_choices!(Kernel, "kernel", { Box => "box", Triangle => "triangle", ThirdOrder => "third-order" });
crate::base::stored::stored_as_text!(Kernel);

/// `order` boxes of `width` samples, convolved.
#[derive(Clone, Copy, Debug)]
pub(super) struct Filter {
    order: usize,
    width: usize,
}

impl Filter {
    /// Hege and Stalling 1998, 5.3: the kernel that reduces the variance of noise as much as a box of
    /// `box_length` samples does.
    pub fn new(kernel: Kernel, box_length: f64) -> Self {
        let (order, stretch) = match kernel {
            Kernel::Box => (1, 1.0),
            Kernel::Triangle => (2, 4.0 / 3.0),
            Kernel::ThirdOrder => (3, 33.0 / 20.0),
        };
        let width = box_length * stretch / order as f64;
        // With an odd number of boxes, the kernel has a middle sample only if the width is odd.
        Self { order, width: if order == 2 { (width.round() as usize).max(1) } else { width as usize | 1 } }
    }

    /// How many samples it reaches to either side.
    pub fn radius(self) -> usize {
        self.order * (self.width - 1) / 2
    }

    /// Replaces `samples` by their convolution, which is a radius shorter at each end.
    ///
    /// Hege and Stalling 1998, equation 28: the n-th difference of the n-th repeated sum. The signs
    /// alternate, though their Table 1 adds the last term for n = 3. The sums are f64, since they outgrow
    /// the paper's 32-bit integers and the digits of f32.
    pub fn apply(self, samples: &mut Vec<f64>) {
        let Self { order, width } = self;
        let count = samples.len().saturating_sub(2 * self.radius());
        // One leading zero per order makes the prefix sums exclusive.
        samples.splice(..0, std::iter::repeat_n(0.0, order));
        for _ in 0..order {
            let mut sum = 0.0;
            for sample in samples.iter_mut() {
                sum += *sample;
                *sample = sum;
            }
        }
        let binomials: &[f64] = [&[-1.0, 1.0][..], &[1.0, -2.0, 1.0], &[-1.0, 3.0, -3.0, 1.0]][order - 1];
        let scale = (width as f64).powi(order as i32).recip();
        for index in 0..count {
            let terms =
                binomials.iter().enumerate().map(|(knot, binomial)| binomial * samples[index + knot * width]);
            samples[index] = scale * terms.sum::<f64>();
        }
        samples.truncate(count);
    }
}
