/**
 * Calls back when the server has another version of the model. It listens only while the page is in sight,
 * since a browser keeps only six connections to a server, for all its tabs together.
 */
export function followChanges(address: string, version: string | undefined, changed: () => void): void {
  let news: EventSource | undefined;
  function listen(): void {
    news?.close();
    news = document.hidden ? undefined : new EventSource(address);
    news?.addEventListener('message', ({ data }: MessageEvent<string>) => {
      if (version !== (version = data)) changed();
    });
  }
  document.addEventListener('visibilitychange', listen);
  listen();
}
