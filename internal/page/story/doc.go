// Package story turns a run into pictures.
//
// A Recorder follows the auditor through the events, and keeps what changes at each. Its page
// replays that: offline as report.html, or live behind package watch. Figures follows
// beside it, and picks what package figure draws for a paper.
package story
