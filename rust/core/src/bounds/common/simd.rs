//! Lets one kernel serve both float widths, on the vector instructions found at run time.
//!
//! There is no fused multiply-add here, so every processor computes the very same values.

use std::ops::{Add, Mul, Sub};

use bytemuck::Pod;
use num_traits::{AsPrimitive, Float};
use pulp::Simd;

/// The most lanes that a vector has.
pub const LANES: usize = 16;

pub trait Real: Float + Pod + Default + Into<f64> + AsPrimitive<usize> {
    type Vector<S: Simd>: Pod;
    const RAMP: [Self; LANES];

    fn count(count: usize) -> Self;
    fn nearest(value: f64) -> Self;
    fn splat<S: Simd>(simd: S, value: Self) -> Self::Vector<S>;
    fn plus<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn minus<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn times<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn larger<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn smaller<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    /// Of `[a, b, then, otherwise]`, lane by lane.
    fn if_less<S: Simd>(simd: S, operands: [Self::Vector<S>; 4]) -> Self::Vector<S>;

    #[inline(always)]
    fn width<S: Simd>() -> usize {
        size_of::<Self::Vector<S>>() / size_of::<Self>()
    }

    #[inline(always)]
    fn load<S: Simd>(values: &[Self]) -> Self::Vector<S> {
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&values[..Self::width::<S>()]))
    }

    /// Assigns an array: a slice would be copied by a call wherever that is not inlined.
    #[inline(always)]
    fn store<S: Simd>(values: &mut [Self], vector: Self::Vector<S>) {
        match Self::width::<S>() {
            16 => assign::<_, _, 16>(values, vector),
            8 => assign::<_, _, 8>(values, vector),
            4 => assign::<_, _, 4>(values, vector),
            2 => assign::<_, _, 2>(values, vector),
            width => values[..width].copy_from_slice(bytemuck::cast_slice(&[vector])),
        }
    }
}

#[inline(always)]
fn assign<T, V: Pod, const WIDTH: usize>(values: &mut [T], vector: V)
where
    [T; WIDTH]: Pod,
{
    *values.first_chunk_mut().expect("a whole vector") = bytemuck::cast::<V, [T; WIDTH]>(vector);
}

macro_rules! real {
    ($float:ty, $vector:ident, $splat:ident, $less:ident, $select:ident, $($name:ident => $operation:ident),*) => {
        impl Real for $float {
            type Vector<S: Simd> = S::$vector;
            const RAMP: [Self; LANES] = [0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.];

            #[inline(always)]
            fn count(count: usize) -> Self {
                count as i32 as Self
            }

            #[inline(always)]
            fn nearest(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn splat<S: Simd>(simd: S, value: Self) -> S::$vector {
                simd.$splat(value)
            }

            #[inline(always)]
            fn if_less<S: Simd>(simd: S, [a, b, then, otherwise]: [S::$vector; 4]) -> S::$vector {
                simd.$select(simd.$less(a, b), then, otherwise)
            }

            $(#[inline(always)]
            fn $name<S: Simd>(simd: S, a: S::$vector, b: S::$vector) -> S::$vector {
                simd.$operation(a, b)
            })*
        }
    };
}

real!(f32, f32s, splat_f32s, less_than_f32s, select_f32s,
    plus => add_f32s, minus => sub_f32s, times => mul_f32s, larger => max_f32s, smaller => min_f32s);
real!(f64, f64s, splat_f64s, less_than_f64s, select_f64s,
    plus => add_f64s, minus => sub_f64s, times => mul_f64s, larger => max_f64s, smaller => min_f64s);

/// A vector that carries its instruction set, so that formulas can be written with operators.
#[derive(Clone, Copy)]
pub struct Lanes<T: Real, S: Simd>(S, T::Vector<S>);

impl<T: Real, S: Simd> Lanes<T, S> {
    #[inline(always)]
    pub fn splat(simd: S, value: T) -> Self {
        Self(simd, T::splat(simd, value))
    }

    #[inline(always)]
    pub fn load(simd: S, values: &[T], at: usize) -> Self {
        Self(simd, T::load::<S>(&values[at..at + T::width::<S>()]))
    }

    #[inline(always)]
    pub fn store(self, values: &mut [T], at: usize) {
        T::store::<S>(&mut values[at..at + T::width::<S>()], self.1);
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self(self.0, T::larger(self.0, self.1, other.1))
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self(self.0, T::smaller(self.0, self.1, other.1))
    }

    #[inline(always)]
    pub fn if_below(self, limit: Self, then: Self, otherwise: Self) -> Self {
        Self(self.0, T::if_less(self.0, [self.1, limit.1, then.1, otherwise.1]))
    }

    #[inline(always)]
    pub fn differs_from(self, other: Self) -> bool {
        bytemuck::bytes_of(&self.1) != bytemuck::bytes_of(&other.1)
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident => $operation:ident),*) => {$(
        impl<T: Real, S: Simd> $operator for Lanes<T, S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, T::$operation(self.0, self.1, other.1))
            }
        }
    )*};
}

operators!(Add add => plus, Sub sub => minus, Mul mul => times);
