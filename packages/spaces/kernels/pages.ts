// The layout of a list of pairs, shared with the kernels of other packages. The points are cut into parts of
// `partSize`, and each part has a chain of pages. A page starts with its number of rows, the number of the next page
// or -1, and a hint: the byte offset up to which its rows read points, seams aside. A row is the byte offsets of a point
// and of two of its partners, of which the second can be padding.
//
// A pair is listed once, under its earlier point. But where parts are `split` among threads, a thread may write
// only to the points of its part, so a pair across two parts is listed in both.

export const ROW_BYTES: usize = 12;
export const PAGE_BYTES: usize = 3072;

// @inline
export function pageAt(pages: usize, page: i32): usize {
  return pages + (page as usize) * PAGE_BYTES;
}

// @inline
export function rowsOf(page: usize): usize {
  return page + ROW_BYTES;
}
