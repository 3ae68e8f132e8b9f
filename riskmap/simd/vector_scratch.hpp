#pragma once

#include <hwy/aligned_allocator.h>

#include <cstddef>
#include <new>

namespace riskway {

/// Uninitialised memory aligned for vector loads. It only grows, so a warmed-up kernel does not allocate.
template <class Real>
class VectorScratch {
 public:
  Real* reserve(std::size_t count) {
    if (count > capacity_) {
      memory_ = hwy::AllocateAligned<Real>(count);
      capacity_ = memory_ ? count : 0;
      if (!memory_) throw std::bad_alloc();
    }
    return memory_.get();
  }

 private:
  decltype(hwy::AllocateAligned<Real>(0)) memory_;
  std::size_t capacity_ = 0;
};

}  // namespace riskway
