export { type VtkMark, type VtkSeries, vtkSeries } from './vtk/series-node.js';
export { readCheckpoint, saveCheckpoint, type SaveOptions } from './files/checkpoint-file.js';
export { type FileSink, fileSink } from './files/file-sink.js';
export * from './experiments-node.js';
export { historyFile } from './files/history-file.js';
export { type FolderMark, type TableFolder, tableFolder } from './files/table-folder.js';
export { readEdgesFile, readMatrixFile, readParamsFile, readTableFile } from './readers/from-path-node.js';
