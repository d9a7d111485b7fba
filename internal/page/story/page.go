package story

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html/template"
	"io"
	"os"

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
	Frames     []Frame           `json:"frames"`
	Grants     []Grant           `json:"grants"`
	Violations []audit.Violation `json:"violations"`
	// Result is null until the run has ended.
	Result any `json:"result"`
	// Messages and Bound stand in for it until then.
	Messages any     `json:"messages,omitempty"`
	Bound    float64 `json:"bound,omitempty"`
}

// Since returns the news. The last frame, and any open grant, may change later.
func (r *Recorder) Since(frame, grant int) News {
	r.mu.Lock()
	defer r.mu.Unlock()
	news := News{Version: r.version, Frames: tail(r.frames, frame), Grants: tail(r.list, grant), Violations: tail(r.violations, 0), Result: r.result}
	if r.result == nil {
		news.Messages, news.Bound = r.messages, r.bound
	}
	return news
}

func tail[T any](list []T, from int) []T {
	return append([]T{}, list[min(max(from, 0), len(list)):]...)
}

// Write writes the page. A live one asks its server for news, and has controls that act on the run.
func (r *Recorder) Write(w io.Writer, live bool) error {
	var names []string
	for _, router := range r.network.Routers {
		names = append(names, router.Name)
	}
	links := [][2]int{}
	for _, link := range r.network.Links {
		links = append(links, [2]int{link.From, link.To})
	}
	script := join("story.js", "draw.js", "map.js", "peak.js", "grants.js", "diagram.js", "panels.js", "live.js", "main.js")
	hash := sha256.Sum256(script)
	return pageTemplate.Execute(w, map[string]any{
		"Title": r.network.Name, "Live": live, "Coordinated": r.coordinated, "Style": StyleSheet(),
		"Script": template.JS(script), "Hash": base64.StdEncoding.EncodeToString(hash[:]),
		"Data": map[string]any{"routers": names, "places": r.places(), "links": links, "live": live, "coordinated": r.coordinated, "news": r.Since(0, 0)},
	})
}

// StyleSheet is the look of a page that has a map.
func StyleSheet() template.CSS { return template.CSS(report.StyleSheet + string(join("page.css"))) }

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
