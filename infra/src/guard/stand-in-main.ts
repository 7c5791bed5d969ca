// Writes a stack of stand-ins for the benchmark, which gives the options as JSON.
import { type StandIns, synthStandIns } from './stand-in-stack';

synthStandIns(JSON.parse(process.argv[2]!) as StandIns);
