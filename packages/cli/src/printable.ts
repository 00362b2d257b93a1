/** A tampered row or a stranger's file may hold anything, a terminal's control codes included. */
export const printable = (text: string): string => text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, ' ');
