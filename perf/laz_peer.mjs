// usage: node laz_peer.mjs FILE REPEATS
// Times the npm package laz-perf, as installed in the current directory, on one LAZ file: `open`,
// then `getPoint` in a bare loop. The file is in its heap already, and untimed passes come first,
// so that the engine has optimised the code. Prints the seconds of each repeat.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';

const warmUpSeconds = 1;
const longestRecord = 65535;

const [path, repeats] = [process.argv[2], Number(process.argv[3])];
if (process.argv.length !== 4 || !Number.isInteger(repeats) || repeats < 1) {
  console.error('usage: node laz_peer.mjs FILE REPEATS');
  process.exit(2);
}

const peer = await createRequire(resolve('index.js'))('laz-perf').createLazPerf();
const bytes = readFileSync(path);
const file = peer._malloc(bytes.length);
const record = peer._malloc(longestRecord);
peer.HEAPU8.set(bytes, file);

function timePass() {
  const reader = new peer.LASZip();
  const start = performance.now();
  reader.open(file, bytes.length);
  for (let left = reader.getCount(); left > 0; --left) reader.getPoint(record);
  const seconds = (performance.now() - start) / 1000;
  reader.delete();
  return seconds;
}

for (let spent = 0; spent < warmUpSeconds; ) spent += timePass();
for (let repeat = 0; repeat < repeats; ++repeat) console.log(timePass().toFixed(6));
