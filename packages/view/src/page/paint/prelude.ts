import type { Rgb } from '../../color/palettes.js';

/** A color as shaders take it: from 0 to 1, and multiplied by its opacity. */
export function toUnit(color: Rgb, opacity = 1): number[] {
  return [...color.map((channel) => (opacity * channel) / 255), opacity];
}

/** A number, or a list of 2 to 4, as a GLSL constant. */
export function glsl(value: number | readonly number[]): string {
  return typeof value === 'number' ? `float(${value})` : `vec${value.length}(${value.join(', ')})`;
}

/** For both stages. Places and lengths are in the camera's pixels, from the top left. */
export const preludeFor = (rowLength: number, points: boolean): string => `#version 300 es
#define POINTS ${Number(points)}
precision highp float;
precision highp int;
precision highp sampler2D;

uniform vec2 size;
// Pixels of the target for each of the camera's.
uniform float ratio;
// The height of the whole target, of which the picture takes the top.
uniform float targetHeight;
uniform sampler2D colors;

vec4 entry(sampler2D table, int index) {
  return texelFetch(table, ivec2(index & ${rowLength - 1}, index >> ${Math.log2(rowLength)}), 0);
}

// The table holds inks, whose lowest byte is blue.
vec4 colorOf(int index) {
  return vec4(entry(colors, index).bgr, 1);
}

vec4 over(vec4 upper, vec4 lower) {
  return upper + (1.0 - upper.a) * lower;
}

vec2 across(vec2 way) {
  return vec2(-way.y, way.x);
}

// Measured from the middle of the picture, so that ends far outside it do not cost precision within.
struct Segment {
  vec2 way;
  float aside;
  float start;
  float end;
};
`;

export const VERTEX_PRELUDE = `
uniform sampler2D marks;
uniform mat3 turn;
uniform vec3 shift;
// Pixels for each stored unit of length.
uniform float magnification;
uniform bool dark;

// The pixel of a stored place, and its nearness.
vec3 project(vec3 place) {
  return turn * place + shift;
}

// By the bits, since drivers may take it that there is no NaN.
bool isFinite(vec4 numbers) {
  return all(lessThan(floatBitsToUint(abs(numbers)), uvec4(0x7f800000u)));
}

int markIndex() {
  return POINTS == 1 ? gl_VertexID : gl_VertexID / 6;
}

// The outline of a flat agent is a shade of its color, unless both would be lost on dark paper.
vec3 rimOf(vec3 color, float shade) {
  float lightness = dot(color, vec3(0.3, 0.59, 0.11));
  return dark && lightness < 0.3 ? mix(color, vec3(1), 0.4) : shade * color;
}

// Which corner of a rectangle of two triangles this vertex is.
bvec2 corner() {
  int bit = 1 << (gl_VertexID % 6);
  return bvec2(bit & 0x32, bit & 0x2c);
}

void moveTo(vec2 pixel) {
  gl_Position = vec4((2.0 * pixel / size - 1.0) * vec2(1, -1), 0, 1);
}

void hide() {
  gl_Position = vec4(2, 2, 2, 1);
}

// Cut to the picture, since a point whose center lies outside it may be dropped.
void coverBox(vec2 low, vec2 high) {
  low = max(low, 0.0);
  high = min(high, size);
#if POINTS
  moveTo((low + high) / 2.0);
  gl_PointSize = ratio * max(high.x - low.x, high.y - low.y);
#else
  moveTo(mix(low, high, corner()));
#endif
  if (any(greaterThanEqual(low, high))) hide();
}

// Leaves room for a smooth edge.
void coverAround(vec2 center, float reach) {
  reach += 0.5 / ratio;
  coverBox(center - reach, center + reach);
}

Segment segmentOf(vec2 from, vec2 to) {
  vec2 way = from == to ? vec2(1, 0) : normalize(to - from);
  from -= size / 2.0;
  to -= size / 2.0;
  vec2 nearer = dot(from, from) < dot(to, to) ? from : to;
  return Segment(way, dot(nearer, across(way)), dot(from, way), dot(to, way));
}

void coverSegment(Segment segment, float reach) {
  reach += 0.5 / ratio;
  vec2 low = vec2(segment.start, segment.aside) - reach;
  vec2 high = vec2(segment.end, segment.aside) + reach;
  vec2 place = clamp(mix(low, high, corner()), -length(size), length(size));
  moveTo(size / 2.0 + place.x * segment.way + place.y * across(segment.way));
}
`;

export const FRAGMENT_PRELUDE = `
out vec4 result;

vec2 pixel() {
  return vec2(gl_FragCoord.x, targetHeight - gl_FragCoord.y) / ratio;
}

// The share of this pixel within an edge, from how far its center lies outside.
float within(float outside) {
  return clamp(0.5 - outside * ratio, 0.0, 1.0);
}

// The share of this pixel on a line, which may be thinner than a pixel.
float onLine(float off, float width) {
  return within(off - width / 2.0) - within(off + width / 2.0);
}

// This pixel's place along a segment, and its offset to the side.
vec2 placeOn(Segment segment) {
  vec2 place = pixel() - size / 2.0;
  return vec2(dot(place, segment.way), dot(place, across(segment.way)) - segment.aside);
}

float distanceTo(Segment segment) {
  vec2 place = placeOn(segment);
  return length(vec2(place.x - clamp(place.x, segment.start, segment.end), place.y));
}
`;
