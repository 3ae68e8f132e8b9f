#pragma once

#include <memory>
#include <utility>

namespace riskway {

/// Owns an object of a derived class, as std::unique_ptr does. A copy gets what that object's `deep_copy` returns.
template <class Base>
class DeepPointer {
 public:
  DeepPointer() = default;
  explicit DeepPointer(std::unique_ptr<Base> object) : object_(std::move(object)) {}
  DeepPointer(const DeepPointer& other) : object_(other ? other->deep_copy() : nullptr) {}
  DeepPointer(DeepPointer&&) noexcept = default;
  DeepPointer& operator=(DeepPointer other) noexcept {
    object_ = std::move(other.object_);
    return *this;
  }
  ~DeepPointer() = default;

  explicit operator bool() const { return object_ != nullptr; }
  Base* operator->() const { return object_.get(); }
  Base& operator*() const { return *object_; }

 private:
  std::unique_ptr<Base> object_;
};

}  // namespace riskway
