package story

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"html/template"
	"io"
	"os"
	"slices"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/spillway-te/spillway/internal/audit"
	"github.com/spillway-te/spillway/internal/page/report"
)

//go:embed page
var files embed.FS

var pageTemplate = template.Must(template.ParseFS(files, "page/page.html"))

// News is the story from some frame and some grant on.
type News struct {
	// Version rises with every event.
	Version    int               `json:"version"`
	Frames     columns[Frame]    `json:"frames"`
	Grants     columns[Grant]    `json:"grants"`
	Violations []audit.Violation `json:"violations"`
	// Result is null until the run has ended.
	Result any `json:"result"`
	// Messages and Bound stand in for it until then.
	Messages any     `json:"messages,omitempty"`
	Bound    float64 `json:"bound,omitempty"`
	// Units is each link's utilization at the last frame, so that the page can open there without replaying the log.
	Units []int64 `json:"units,omitempty"`
	// Fullest is the frame at which LSPs held the most bandwidth.
	Fullest int `json:"fullest"`
	// Log is these frames' part of the log of links.
	Log []byte `json:"-"`
}

// Pack writes the news as the page reads it.
func (n News) Pack(w io.Writer) error { return pack(w, n, n.Log) }

// pack writes a line of JSON and then the log, which would be several times as long in JSON.
func pack(w io.Writer, value any, log []byte) error {
	line, err := json.Marshal(value)
	if err == nil {
		_, err = w.Write(slices.Concat(ascii(line), []byte("\n"), log))
	}
	return err
}

// ascii escapes every other character of some JSON. One alone makes a browser hold all of it in two bytes a character, and read it slower.
func ascii(text []byte) []byte {
	escaped := make([]byte, 0, len(text))
	for _, c := range string(text) {
		if c < utf8.RuneSelf {
			escaped = append(escaped, byte(c))
			continue
		}
		for _, unit := range utf16.AppendRune(nil, c) {
			escaped = fmt.Appendf(escaped, `\u%04x`, unit)
		}
	}
	return escaped
}

// Since returns the news. The last frame, and any open grant, may change later.
func (r *Recorder) Since(frame, grant int) News {
	r.mu.Lock()
	defer r.mu.Unlock()
	news := News{Version: r.version, Frames: tail(r.frames, frame), Grants: tail(r.list, grant), Violations: tail(r.violations, 0), Result: r.result}
	logged := 0
	for _, frame := range news.Frames {
		logged += frame.Links
	}
	// The log only grows, so it needs no copy.
	news.Log = r.log[len(r.log)-logged:]
	if news.Fullest = r.fullest; frame <= 0 {
		news.Units = slices.Clone(r.shown)
	}
	if r.result == nil {
		news.Messages, news.Bound = r.messages, r.bound
	}
	return news
}

func tail[T any](list []T, from int) []T {
	return append([]T{}, list[min(max(from, 0), len(list)):]...)
}

// outline returns the routers' names and the links' ends.
func (r *Recorder) outline() (names []string, links [][2]int) {
	for _, router := range r.network.Routers {
		names = append(names, router.Name)
	}
	links = [][2]int{}
	for _, link := range r.network.Links {
		links = append(links, [2]int{link.From, link.To})
	}
	return names, links
}

// Write writes the page. A live one asks its server for news, and has controls that act on the run.
func (r *Recorder) Write(w io.Writer, live bool) error {
	names, links := r.outline()
	var packed bytes.Buffer
	news, deflater := r.Since(0, 0), gzip.NewWriter(&packed)
	data := map[string]any{
		"routers": names, "places": r.places(), "links": links, "unit": r.network.Unit, "clock": r.clock,
		"live": live, "coordinated": r.run.Coordinated, "lsps": r.run.LSPs, "news": news,
	}
	if err := errors.Join(pack(deflater, data, news.Log), deflater.Close()); err != nil {
		return err
	}
	script := join("story.js", "draw.js", "result.js", "map.js", "switches.js", "peak.js", "panels.js", "faults.js", "verdict.js", "grants.js", "diagram.js", "messages.js", "live.js", "main.js")
	hash := sha256.Sum256(script)
	return pageTemplate.Execute(w, map[string]any{
		"Title": r.network.Name, "Live": live, "Coordinated": r.run.Coordinated, "LSPs": r.run.LSPs, "Style": StyleSheet() + template.CSS(join("page.css")),
		"Script": template.JS(script), "Hash": base64.StdEncoding.EncodeToString(hash[:]),
		"Data": template.HTML(base64.StdEncoding.EncodeToString(packed.Bytes())),
	})
}

// StyleSheet is the look of a page that has a map.
func StyleSheet() template.CSS { return template.CSS(report.StyleSheet + string(join("map.css"))) }

func join(names ...string) (joined []byte) {
	for _, name := range names {
		content, _ := files.ReadFile("page/" + name)
		// A browser hashes the script with its line ends made plain, whatever a checkout did to them.
		joined = append(joined, bytes.ReplaceAll(content, []byte("\r"), nil)...)
	}
	return joined
}

// Save writes the offline page to a file.
func (r *Recorder) Save(path string) error {
	var page bytes.Buffer
	if err := r.Write(&page, false); err != nil {
		return err
	}
	return os.WriteFile(path, page.Bytes(), 0o666)
}
