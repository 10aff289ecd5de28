import { parentPort, workerData } from 'node:worker_threads';
import { openBoard, reportDeath } from './board.js';
import { serve } from './serve.js';

const { buffer, thread } = workerData.morulaCrew as { buffer: SharedArrayBuffer; thread: number };
// An error in a rule only sends the turn back to the main thread.
Error.stackTraceLimit = 0;
const board = openBoard(buffer);
process.on('exit', (code) => reportDeath(board.seats[thread], `it exited with code ${code}`));
parentPort?.on('message', serve(board, thread));
