export { createApi, toRequest } from './client.ts';
export type { Api, Call, Transport } from './client.ts';
export type { paths as Attendance } from './generated/attendance.ts';
export type { paths as Identity } from './generated/identity.ts';
export type {
  Body,
  Document,
  Input,
  Item,
  Line,
  Method,
  Page,
  Problem,
  Query,
  Unchecked,
} from './shapes.ts';
export { peopleUpload } from './people-upload.ts';
