package report

import (
	"bytes"
	_ "embed" // for the template and the style sheet
	"errors"
	"fmt"
	"html/template"
	"os"
	"path/filepath"
)

// What Save writes in a directory.
const (
	PageFile  = "report.html"
	FigureDir = "plots"
)

// Page is a report.
type Page struct {
	Title string
	// Notes are paragraphs under the title, and Warnings those that must not be missed.
	Notes, Warnings []string
	Sections        []Section
}

// Section is a heading over tables and then figures. An empty one is left out.
type Section struct {
	Heading string
	// Lead says how to read the section.
	Lead    string
	Tables  []Table
	Figures []Figure
}

// Table is text in columns. The first Labels of them name a row, and the rest hold numbers.
type Table struct {
	Caption string
	Header  []string
	Labels  int
	Rows    [][]string
	// Folded hides the table behind its caption, until that is clicked.
	Folded bool
}

var (
	//go:embed page.html
	pageSource string
	// StyleSheet is the look of every page.
	//
	//go:embed page.css
	StyleSheet string

	pageTemplate = template.Must(template.New("page").Parse(pageSource))
)

type drawnSection struct {
	Section
	Anchor string
	Drawn  []drawnFigure
}

type drawnFigure struct {
	Figure
	SVG template.HTML
}

// Save writes the page into a directory, and its figures into a directory within that.
func (p Page) Save(dir string) error {
	if err := os.MkdirAll(filepath.Join(dir, FigureDir), 0o777); err != nil {
		return err
	}
	var sections []drawnSection
	for _, s := range p.Sections {
		section := drawnSection{Section: s, Anchor: fmt.Sprint("section-", len(sections)+1)}
		for _, figure := range s.Figures {
			if figure = figure.drawable(); len(figure.Series) == 0 {
				continue
			}
			svg, err := figure.save(filepath.Join(dir, FigureDir))
			if err != nil {
				return fmt.Errorf("plotting %s: %w", figure.Name, err)
			}
			// The SVG canvas has escaped all text. Its XML prologue has no place in HTML.
			_, element, _ := bytes.Cut(svg, []byte("<svg"))
			section.Drawn = append(section.Drawn, drawnFigure{figure, "<svg" + template.HTML(element)})
		}
		if len(section.Tables)+len(section.Drawn) > 0 {
			sections = append(sections, section)
		}
	}
	var html bytes.Buffer
	err := pageTemplate.Execute(&html, map[string]any{
		"Title": p.Title, "Notes": p.Notes, "Warnings": p.Warnings, "Sections": sections, "Style": template.CSS(StyleSheet), "Dir": FigureDir,
	})
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, PageFile), html.Bytes(), 0o666)
}

func (f Figure) save(dir string) (svg []byte, err error) {
	svg, pdf, err := f.render()
	if err != nil {
		return nil, err
	}
	stem := filepath.Join(dir, f.Name)
	return svg, errors.Join(os.WriteFile(stem+".svg", svg, 0o666), os.WriteFile(stem+".pdf", pdf, 0o666))
}
