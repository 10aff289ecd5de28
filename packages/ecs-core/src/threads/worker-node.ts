import { parentPort, workerData } from 'node:worker_threads';
import { openBoard, reportDeath } from './board.js';
import { serve } from './serve.js';

const { buffer, thread } = workerData as { buffer: SharedArrayBuffer; thread: number };
const board = openBoard(buffer);
process.on('exit', (code) => reportDeath(board.seats[thread], `it exited with code ${code}`));
parentPort?.on('message', serve(board, thread));
