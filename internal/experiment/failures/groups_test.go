package failures

import (
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/protocol"
)

func TestGroupsAreRead(t *testing.T) {
	groups, err := ParseGroups("risks.yaml", `format: 1
groups:
  - name: duct
    links:
      - [B, A]
      - [A, C]
  - {Links: [C, D], routers: B}
  - name: 7
    links:
    routers: [D, A]
`, fixture.Sketch("A-B B-C A-C C-D"))
	equal(t, "the error", err, nil)
	equal(t, "the groups", groups, []Failure{
		{Name: "duct", Links: []Span{{0, 1}, {0, 2}}},
		{Name: "C – D, B", Links: []Span{{2, 3}}, Routers: []protocol.RouterID{1}},
		{Name: "7", Routers: []protocol.RouterID{3, 0}},
	})
}

func TestBadGroupsAreRefusedWithTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"format: 2\ngroups: [{routers: A}]":                           `:1: format "2"`,
		"faults: []":                                                  `:1: unknown key "faults"`,
		"groups: []":                                                  `:1: "groups" must be a list`,
		"- [A, B]":                                                    `:1: expected a mapping`,
		"groups:\n- [A, B]":                                           `:2: expected a group`,
		"groups:\n- name: x":                                          `:2: this group fails nothing`,
		"groups:\n- name: x\n  link: [A, B]":                          `:3: unknown key "link"`,
		"groups:\n- name:\n  routers: A":                              `:2: name: expected some text`,
		"groups:\n- links:\n  - [A, B]\n  - [A, D]":                   `:4: links: there is no link between "A" and "D"`,
		"groups:\n- links:\n  - [A, B]\n  - [B, A]":                   `:4: links: A – B is listed twice`,
		"groups:\n- links: [A, B, C]":                                 `:2: links: expected the two ends`,
		"groups:\n- routers:\n  - A\n  - Z":                           `:4: routers: unknown router "Z"`,
		"groups:\n- routers: [A, A]":                                  `:2: routers: "A" is listed twice`,
		"groups:\n- routers: [[A, B]]":                                `:2: routers: expected names`,
		"groups:\n- routers: [A, B, C, D]":                            `:2: this group fails every router`,
		"groups:\n- {name: x, routers: A}\n- {name: x, routers: [B]}": `:3: the group on line 2 is also named "x"`,
	} {
		if _, err := ParseGroups("f", text, fixture.Sketch("A-B B-C A-C C-D")); err == nil || !strings.HasPrefix(err.Error(), "f"+want) {
			t.Errorf("%q: got %v, want f%s", text, err, want)
		}
	}
}
