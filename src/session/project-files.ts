export { projectFiles } from '../sources/project-files';
