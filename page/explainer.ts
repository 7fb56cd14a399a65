// Runs `explain` in a worker, since a search can take seconds. The worker is this same script.

import { explain, type Finding } from '../src/explain/index.ts';
import { hashByName, type Input } from '../src/index.ts';

export interface Question {
  readonly key: Input;
  readonly message: Input;
  readonly tag: string;
  readonly hash: string;
}

export function answerQuestions(): void {
  self.onmessage = ({ data }: MessageEvent<Question>) =>
    self.postMessage(explain({ ...data, hash: hashByName(data.hash) }));
}

/** Call this while the script first runs. An aborted search never answers. */
export function explainer(): (question: Question, signal: AbortSignal) => Promise<Finding[]> {
  const source = URL.createObjectURL(
    new Blob([document.currentScript?.textContent ?? ''], { type: 'text/javascript' }),
  );
  return (question, signal) =>
    new Promise((resolve, reject) => {
      const worker = new Worker(source);
      signal.addEventListener('abort', () => worker.terminate());
      worker.onerror = (event) => reject(new Error(event.message));
      worker.onmessage = ({ data }: MessageEvent<Finding[]>) => {
        worker.terminate();
        resolve(data);
      };
      worker.postMessage(question);
    });
}
