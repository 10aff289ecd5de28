import type { Frame } from '../protocol.js';
import { el, setText, shown } from './dom.js';

const ENDINGS = {
  end: "The model's own length is reached",
  condition: 'Its stop condition holds',
  extinct: 'The population has died out',
  limit: 'The population has reached its limit',
};

/** The caption of a figure: how far the run is. */
export class Status {
  private readonly facts = el('span', { class: 'm-facts' });
  private readonly ending = el('span', { class: 'm-ending', role: 'status' });
  private readonly digest = el('span', {
    class: 'm-digest',
    title: 'A hash of the whole state. morula run gives the same',
  });
  private readonly bar = el('div', { class: 'm-progress' });
  private readonly hint = el(
    'small',
    { class: 'm-hint', hidden: '' },
    'There is nothing to draw. Give the model a space, a metric (sim.measure) or a panel.',
  );
  readonly element = el(
    'div',
    { class: 'm-status' },
    this.facts,
    this.ending,
    this.digest,
    this.hint,
    this.bar,
  );

  show(frame: Frame, timeUnit: string | undefined): void {
    const { step, time, agents, layers, histograms, panels, history, progress = 0, stopReason } = frame;
    this.hint.hidden = [layers, histograms, panels, Object.keys(history.metrics)].some(
      ({ length }) => length > 0,
    );
    const facts = [
      `step ${shown(step)}`,
      ...(time === step && !timeUnit ? [] : [`time ${shown(time)}${timeUnit ? ` ${timeUnit}` : ''}`]),
      ...(agents > 0 ? [`${shown(agents)} agent${agents === 1 ? '' : 's'}`] : []),
      ...new Set(layers.flatMap(({ note }) => note ?? [])),
    ];
    setText(this.facts, facts.join(' · '));
    setText(
      this.ending,
      stopReason ? (stopReason === 'end' && progress < 1 ? 'No event is left' : ENDINGS[stopReason]) : '',
    );
    this.bar.style.scale = `${progress} 1`;
  }

  showDigest(digest: string | undefined): void {
    setText(this.digest, digest ? `digest ${digest}` : '');
  }
}
