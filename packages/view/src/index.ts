export type { ColorOptions, ColorValue } from './color/coloring.js';
export { type Picture, type PictureOptions, drawPicture, toPng } from './picture/picture.js';
export type { Color } from './portrayal/agent-colors.js';
export { arrows, type ArrowsOptions } from './portrayal/arrows.js';
export { heatMap, type HeatMapOptions } from './portrayal/heat-map.js';
export { links, type LinksOptions } from './portrayal/links.js';
export { occupants, type OccupantsOptions } from './portrayal/occupants.js';
export { spheres, type SpheresOptions } from './portrayal/spheres.js';
export { tiles, type TilesOptions } from './portrayal/tiles.js';
