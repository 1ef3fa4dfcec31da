#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <cerrno>

#include <gtest/gtest.h>

#include "formats/output.hpp"
#include "support/files.hpp"

namespace {
int sync_error = 0;
}

// The linker sends the library's calls of fsync here.
extern "C" int __wrap_fsync(int /*fd*/) {
  errno = sync_error;
  return sync_error == 0 ? 0 : -1;
}

namespace naw::test {
namespace {

TEST(Replace, LeavesTheOldFileUnlessTheNewOneIsOnTheDisk) {
  const TempFolder folder;
  const auto path = folder.write("mesh.txt", "old");
  sync_error = EIO;
  EXPECT_THROW(io::write(path, {}), Error);
  EXPECT_EQ(read_file(path), "old");
  sync_error = EINVAL;  // The file system offers no sync.
  io::write(path, {});
  sync_error = 0;
  EXPECT_EQ(read_file(path), "");
  EXPECT_EQ(folder.names(), std::vector<std::string>{"mesh.txt"});
}

TEST(Replace, KeepsTheOwnerAndGroup) {
  const TempFolder folder;
  const auto path = folder.write("mesh.txt", "old");
  if (chown(path.c_str(), 1234, 5678) != 0) GTEST_SKIP() << "only root may give a file away";
  io::write(path, {});
  struct stat status{};
  ASSERT_EQ(stat(path.c_str(), &status), 0);
  EXPECT_EQ(status.st_size, 0);
  EXPECT_EQ(status.st_uid, 1234U);
  EXPECT_EQ(status.st_gid, 5678U);
}

TEST(Replace, ADyingProcessRemovesOnlyItsOwnDrafts) {
  const TempFolder folder;
  const auto opened = [&](const char* name, int mode) {
    return open(folder.write(name, "").c_str(), mode);
  };
  const io::Descriptor draft(opened(".naw-1.tmp", O_WRONLY));
  const io::Descriptor input(opened(".naw-2.tmp", O_RDONLY));
  const io::Descriptor log(opened("log", O_WRONLY));
  io::remove_open_drafts();
  EXPECT_EQ(folder.names(), (std::vector<std::string>{".naw-2.tmp", "log"}));
}

}  // namespace
}  // namespace naw::test
