//! Lets one kernel serve both float widths, on the vector instructions found at run time.
//!
//! There is no fused multiply-add here, so every processor computes the very same values.

use bytemuck::Pod;
use num_traits::{AsPrimitive, Float};
use pulp::Simd;

/// The most lanes that a vector has.
pub const LANES: usize = 16;

pub trait Real: Float + Pod + AsPrimitive<usize> {
    type Vector<S: Simd>: Pod;
    const RAMP: [Self; LANES];

    fn count(count: usize) -> Self;
    fn splat<S: Simd>(simd: S, value: Self) -> Self::Vector<S>;
    fn plus<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn minus<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn times<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn larger<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;

    #[inline(always)]
    fn width<S: Simd>() -> usize {
        size_of::<Self::Vector<S>>() / size_of::<Self>()
    }

    #[inline(always)]
    fn load<S: Simd>(values: &[Self]) -> Self::Vector<S> {
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&values[..Self::width::<S>()]))
    }

    #[inline(always)]
    fn store<S: Simd>(values: &mut [Self], vector: Self::Vector<S>) {
        bytemuck::cast_slice_mut(&mut values[..Self::width::<S>()])
            .copy_from_slice(bytemuck::bytes_of(&vector));
    }
}

macro_rules! real {
    ($float:ty, $vector:ident, $splat:ident, $($name:ident => $operation:ident),*) => {
        impl Real for $float {
            type Vector<S: Simd> = S::$vector;
            const RAMP: [Self; LANES] = [0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.];

            #[inline(always)]
            fn count(count: usize) -> Self {
                count as i32 as Self
            }

            #[inline(always)]
            fn splat<S: Simd>(simd: S, value: Self) -> S::$vector {
                simd.$splat(value)
            }

            $(#[inline(always)]
            fn $name<S: Simd>(simd: S, a: S::$vector, b: S::$vector) -> S::$vector {
                simd.$operation(a, b)
            })*
        }
    };
}

real!(f32, f32s, splat_f32s, plus => add_f32s, minus => sub_f32s, times => mul_f32s, larger => max_f32s);
real!(f64, f64s, splat_f64s, plus => add_f64s, minus => sub_f64s, times => mul_f64s, larger => max_f64s);
