export { vtkFilesIn, type VtkMark, type VtkSeries, vtkSeries } from './vtk/series-node.js';
export {
  checkMaySave,
  readBytes,
  readCheckpoint,
  saveCheckpoint,
  type SaveOptions,
  writeAtomically,
} from './files/checkpoint-file.js';
export { type FileSink, fileSink, writing } from './files/file-sink.js';
export * from './experiments-node.js';
export { historyFile } from './files/history-file.js';
export { changedSince, type FolderMark, type TableFolder, tableFolder } from './files/table-folder.js';
export {
  readEdgesFile,
  readInput,
  readMatrixFile,
  readParamsFile,
  readTableFile,
} from './readers/from-path-node.js';
