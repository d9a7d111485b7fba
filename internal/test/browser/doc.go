// Package browser tests the pages in headless Chromium. Set SPILLWAY_BROWSER=1 to run it.
package browser
