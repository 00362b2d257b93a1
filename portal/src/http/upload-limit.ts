// The server enforces it, and the pages check it before they send.

export const MEGABYTE = 1024 * 1024;
export const UPLOAD_MEGABYTES = 50;
