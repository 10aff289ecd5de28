export { type Picture, type PictureOptions, drawPicture, toPng } from './picture/picture.js';
export type { Color, ColorOptions } from './portrayal/coloring.js';
export { heatMap, type HeatMapOptions } from './portrayal/heat-map.js';
export { spheres, type SpheresOptions } from './portrayal/spheres.js';
