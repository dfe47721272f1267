//! A temperature that falls geometrically over a stretch of the worker's clock.

use crate::control::Worker;

#[derive(Clone, Copy, Debug)]
pub struct Cooling {
    hot: f64,
    cold: f64,
    began: f64,
    length: f64,
}

impl Cooling {
    /// From now until the end of the worker's slice.
    pub fn new(worker: &Worker, hot: f64, cold: f64) -> Self {
        Self { hot, cold, began: worker.now(), length: worker.remaining().max(1e-9) }
    }

    /// From 0 to 1.
    pub fn progress(&self, worker: &Worker) -> f64 {
        ((worker.now() - self.began) / self.length).clamp(0.0, 1.0)
    }

    pub fn temperature(&self, worker: &Worker) -> f64 {
        if self.hot <= self.cold {
            self.hot
        } else {
            self.hot * (self.cold / self.hot).powf(self.progress(worker))
        }
    }
}
