// The one generator of seedrandom that we use. Its main entry would bring Node's crypto into pages.
declare module 'seedrandom/lib/tychei.js' {
  export default function tychei(seed: string, options: { state: true }): { state(): object };
}
