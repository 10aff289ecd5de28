export { fileSink } from './files/file-sink.js';
