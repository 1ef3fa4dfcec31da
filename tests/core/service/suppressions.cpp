// A future's exception is freed by its last owner, which may be the engine's thread. The count of
// owners is kept inside libstdc++, where ThreadSanitizer cannot see that it orders the others'
// reads.
extern "C" const char* __tsan_default_suppressions() {
  return "race:std::__exception_ptr::exception_ptr::_M_release\n";
}
