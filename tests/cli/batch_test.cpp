#include <csignal>

#include "cli/shell.hpp"

namespace naw::test {
namespace {

using CliBatch = Cli;

TEST_F(CliBatch, WritesWhatTheSingleCommandsWrite) {
  const Outcome outcome = shell(R"(set -e; mkdir in
    for n in 0 1 2 3 40 500 600 9000; do naw generate ball $n -o in/$n.xyz; done
    check() { # subcommand, its flag, format, extension, threads
      naw batch in -o out/$1$4 $2 --format $3 --threads $5
      for file in in/*; do
        naw $1 $file --format $3 | cmp - out/$1$4/$(basename $file .xyz).$4
      done
    }
    check delaunay '' text txt 1; check delaunay '' ply ply 3
    check hull --hull text txt 2; check hull --hull svg svg 1
    check hull --hull stl-ascii stl 2; check delaunay '' naw naw 2)");
  EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
  EXPECT_NE(outcome.err.find("8 files, 10146 points"), std::string::npos) << outcome.err;
}

TEST_F(CliBatch, ListsAFolderInOrderAndNeverItsOwnOutputs) {
  const Outcome outcome =
      shell(R"(mkdir in; for n in c a.b.csv b .hidden; do cp kite.txt in/$n; done
    for run in 1 2; do naw batch in kite.txt -o in/out --report in/r.jsonl; done
    cut -d'"' -f4,8 in/r.jsonl)");
  EXPECT_EQ(outcome.out, R"(in/a.b.csv"in/out/a.b.txt
in/b"in/out/b.txt
in/c"in/out/c.txt
kite.txt"in/out/kite.txt
)");
}

TEST_F(CliBatch, PassesOverTheSidecarsOfTilesAndGivesEachTileTheWholeLimit) {
  expect_line(
      "naw generate survey 9000 -o in 2>log; echo >in/strip0000_0000.prj; echo >in/README; "
      "naw batch in -o out --outline --memory-limit 300K",
      0, "9 files, 9000 points");
}

TEST_F(CliBatch, CarriesOnPastBadFiles) {
  folder.write("bad.txt", "0 0\n1 nan\n2 2\n");
  const Outcome outcome = shell(R"(mkdir -p out/blocked.txt; cp kite.txt blocked
    naw batch bad.txt absent blocked kite.txt -o out --report -)");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_TRUE(outcome.err.ends_with("naw: 3 of 4 files failed\n")) << outcome.err;
  for (const char* part :
       {R"("status":"failed","error":"bad.txt:)", R"("error":"absent:)",
        R"("error":"blocked: out/)",
        R"("status":"ok","points":4,"skipped":0,"triangles":2,"dimension":2,"axes":2,)"}) {
    EXPECT_NE(outcome.out.find(part), std::string::npos) << part << " is not in\n" << outcome.out;
  }
  EXPECT_EQ(shell("ls -A out").out, "blocked.txt\nkite.txt\n");
  expect_line("naw batch bad.txt -o out --skip-invalid", 0, "1 file, 3 points");
  expect_line("naw batch kite.txt -o out --report /dev/full", 1, "/dev/full: cannot write");
  expect_line("naw batch kite.txt -o bad.txt", 1, "bad.txt: cannot make the folder");
}

TEST_F(CliBatch, AReportToARedirectedStreamAppends) {
  const char* command =
      "echo old >log; naw batch kite.txt -o out --report /dev/stdout >>log; cat log";
  EXPECT_TRUE(shell(command).out.starts_with("old\n{"));
}

TEST_F(CliBatch, EscapesNames) {
  // After the valid characters: a stray byte, an overlong form, a surrogate and a cut character.
  folder.write("x\"\\\né😀\xff\xc0\x80\xed\xa0\x80\xe2\x82", kite);
  const Outcome outcome = shell("naw batch x* -o out --report -");
  EXPECT_TRUE(outcome.out.starts_with(
      R"({"input":"x\"\\\né😀\udcff\udcc0\udc80\udced\udca0\udc80\udce2\udc82",)"))
      << outcome.out;
}

TEST_F(CliBatch, RefusesClashesBeforeAnyWork) {
  shell("mkdir in links; cp kite.txt in/kite.xyz; cp kite.txt b; ln -s b.txt links/kite.txt");
  expect_line("naw batch kite.txt in -o out", 2,
              "output of kite.txt and the output of in/kite.xyz");
  expect_line("naw batch kite.txt b -o links", 2, "output of kite.txt and the output of b");
  expect_line("naw batch b kite.txt -o .", 2, "the input kite.txt and the output");
  expect_line("naw batch b -o out --report ./b", 2, "the input b and the report");
  expect_line("naw batch b -o out --report out/./b.txt", 2, "the output of b and the report");
  expect_line("naw batch in -o ./in/", 2, "also the output folder");
  expect_line("naw batch - -o out", 2, "standard input");
  expect_line("naw batch b -o out --format gif", 2, "not an output format");
  expect_line("naw batch b -o out --raster", 2, "needs --cell");
  expect_line("naw batch b -o out --hull --max-edge 1", 2, "--max-edge does not apply to hull");
  expect_line("naw batch b -o out --hull --voronoi", 2, "excludes");
  expect_line("naw batch b", 2, "--output");
  EXPECT_EQ(folder.names(), (std::vector<std::string>{"b", "in", "kite.txt", "links"}));
}

TEST_F(CliBatch, ASignalEndsItEvenWhileAReadIsStuck) {
  for (const int signal : {SIGINT, SIGTERM}) {
    // A shell has its background jobs ignore SIGINT, unless that is undone.
    const Outcome outcome = shell(R"(rm -rf out log stuck; mkfifo stuck
      env --default-signal=INT naw batch kite.txt stuck -o out --report log &
      until [ -e out/kite.txt ] || ! kill -0 $!; do sleep 0.01; done
      kill -)" + std::to_string(signal) +
                                  " $!; wait $!; echo $?; ls -A out; wc -l <log");
    EXPECT_EQ(outcome.out, std::to_string(128 + signal) + "\nkite.txt\n1\n") << outcome.err;
  }
}

TEST_F(CliBatch, ASignalDuringAWriteLeavesTheFileWholeOrAbsent) {
  const Outcome outcome = shell(R"(naw generate uniform 100000 -o big.txt; mkfifo stuck
    naw batch big.txt stuck -o out --report log &
    until [ -e out/big.txt ] || ls -l /proc/$!/fd | grep -q /out/ || ! kill -0 $!; do :; done
    kill $!; wait $!; echo $?
    if [ -s log ]; then naw delaunay big.txt | cmp - out/big.txt && rm out/big.txt; fi
    ls -A out)");
  EXPECT_EQ(outcome.out, "143\n") << outcome.err;
}

}  // namespace
}  // namespace naw::test
