export { assertionError } from '../records/failure';
