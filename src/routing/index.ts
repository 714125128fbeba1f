export { matrixVariables } from './matrix-variables.js';
