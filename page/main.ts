import { Calculator } from './calculator.ts';
import { answerQuestions } from './explainer.ts';

if (typeof document === 'undefined') answerQuestions();
else new Calculator().start();
