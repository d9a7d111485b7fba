package sndlib

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
)

// ReadXML fills n from a file in XML.
func ReadXML(file *input.File, n *network.Network) error { return readNetwork(file, parseXML, n) }

// ReadXMLTraffic adds the demands of a file in XML to t, and returns the time that it states.
func ReadXMLTraffic(file *input.File, n *network.Network, t *network.Traffic) (stated string, err error) {
	return readDemands(file, parseXML, n, t)
}

// RecognizesXML reports whether the file's root element is network.
func RecognizesXML(file *input.File) bool { return file.XMLRoot(input.XMLDecoder) == "network" }

// xmlReader holds one record at a time, so that memory goes to demands and not to markup.
type xmlReader struct {
	*document
	// open lists the elements that have started and not ended, outermost first.
	open []field
	// kind is "node", "link" or "demand" inside such an element, and otherwise empty.
	kind       string
	record     record
	characters []byte
	finished   bool
}

func parseXML(d *document) error {
	r := &xmlReader{document: d}
	decoder := input.XMLDecoder(d.file.Content)
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			cause := err.Error()
			if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
				line, cause = syntax.Line, syntax.Msg
			}
			return d.file.ErrorAt(line, "the XML is malformed: %.200s (correct it, or check that the file is complete)", cause)
		}
		switch token := token.(type) {
		case xml.StartElement:
			err = r.start(token, line)
		case xml.CharData:
			r.characters = append(r.characters, token...)
		case xml.EndElement:
			err = r.end()
		}
		if err != nil {
			return err
		}
	}
}

func (r *xmlReader) parent() string {
	if len(r.open) == 0 {
		return ""
	}
	return r.open[len(r.open)-1].value
}

func xmlAttribute(element xml.StartElement, name string) string {
	for _, attribute := range element.Attr {
		if attribute.Name.Local == name {
			return strings.TrimSpace(attribute.Value)
		}
	}
	return ""
}

func (r *xmlReader) start(element xml.StartElement, line int) error {
	name := element.Name.Local
	switch {
	case r.finished:
		return r.file.ErrorAt(line, "there is more after </network> (keep one network or matrix in each file)")
	case len(r.open) == input.MaxNesting:
		return r.file.ErrorAt(line, "elements are nested deeper than the limit of %d (check that they are closed)", input.MaxNesting)
	}
	switch name {
	case "node", "link", "demand":
		if r.kind != "" || r.parent() != name+"s" {
			return r.file.ErrorAt(line, "this <%s> is out of place (move it into the network's <%ss>)", name, name)
		}
		r.kind, r.record = name, record{id: field{xmlAttribute(element, "id"), line}}
	case "nodes":
		r.pixels = xmlAttribute(element, "coordinatesType") == "pixel"
	case "admissiblePath":
		r.admissiblePaths = true
	}
	r.open = append(r.open, field{name, line})
	r.characters = r.characters[:0]
	return nil
}

func (r *xmlReader) end() error {
	element := r.open[len(r.open)-1]
	r.open = r.open[:len(r.open)-1]
	r.finished = len(r.open) == 0
	if element.value == r.kind {
		return r.endRecord()
	}
	value := field{strings.TrimSpace(string(r.characters)), element.line}
	r.characters = r.characters[:0]
	var field *field
	switch r.parent() + "/" + element.value {
	case "meta/unit":
		r.unit = value.value
	case "meta/time":
		r.time = value.value
	case "addModule/capacity":
		r.record.modules = append(r.record.modules, value)
	case "coordinates/x":
		field = &r.record.x
	case "coordinates/y":
		field = &r.record.y
	case "link/source", "demand/source":
		field = &r.record.source
	case "link/target", "demand/target":
		field = &r.record.target
	case "preInstalledModule/capacity":
		field = &r.record.installed
	case "link/routingCost":
		field = &r.record.routingCost
	case "demand/demandValue":
		field = &r.record.rate
	case "demand/routingUnit":
		field = &r.record.routingUnit
	case "demand/maxPathLength":
		field = &r.record.hopLimit
	}
	if field == nil || r.kind == "" {
		return nil
	}
	if field.line != 0 {
		return r.file.ErrorAt(element.line, "this %s has a second <%s> (keep one)", r.kind, element.value)
	}
	*field = value
	return nil
}

func (r *xmlReader) endRecord() error {
	kind, record := r.kind, &r.record
	r.kind = ""
	var missing string
	switch {
	case kind == "node" && record.id.value == "":
		missing = "id"
	case kind == "node" && record.x.line == 0 && record.y.line != 0:
		missing = "<x>"
	case kind == "node" && record.x.line != 0 && record.y.line == 0:
		missing = "<y>"
	case kind == "node":
		return r.addNode(record)
	case record.source.value == "":
		missing = "<source>"
	case record.target.value == "":
		missing = "<target>"
	case kind == "link":
		return r.addLink(record)
	case record.rate.line == 0:
		missing = "<demandValue>"
	default:
		return r.addDemand(record)
	}
	return r.file.ErrorAt(record.id.line, "this %s has no %s (add one)", kind, missing)
}
