// The main entry of RxJS loads over 200 files in Node, which is a quarter of the time that a short run takes.
export { Observable } from 'rxjs/internal/Observable';
export { Subject } from 'rxjs/internal/Subject';
