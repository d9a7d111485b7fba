package topologies

import (
	"math"
	"slices"
	"testing"
)

func lspsFrom(content string) (*LSPs, error) {
	file, err := decodeText("lsps.csv", []byte(content))
	if err != nil {
		return nil, err
	}
	return parseLSPs(file, nsfnet())
}

func TestRequestFiles(t *testing.T) {
	want := []Request{{Time: 0.5, Source: 2, Target: 3, Bandwidth: 2500}, {Time: 2, Duration: 90, Source: 0, Target: 1, Bandwidth: 1.5, MaxHops: 3}}
	for _, content := range []string{
		"time,source,target,bandwidth,duration,max_hops\n2,0,1,1.5,90,3\n0.5,2,3,2500\n",
		"\ufeffRequests\r\nFrom;To;BW;Max hops;Holding time (min);Arrival\r\n2;3;2,5 Gbps;;;0,5\r\n0;1;1,5;3;1,5;2\r\n",
	} {
		wantEqual(t, must(lspsFrom(content)).Requests, want)
	}
	for row, want := range map[string]string{
		"0,0,99,1": `unknown router "99"`, "0,0,0,1": "it leads from", "0,0,1,0": "the bandwidth is 0", "0,0,1,-1": `bandwidth "-1" is negative`,
		"-1,0,1,1": `the time "-1"`, ",0,1,1": "the time is missing", "0,0,1,1,0": "the duration is 0", "0,0,1,1,,2.5": `max_hops "2.5" is not a whole`,
		"1e12,0,1,1": "the time 1e+12 is over the limit",
	} {
		_, err := lspsFrom("time,source,target,bandwidth,duration,max_hops\n0,0,1,1\n" + row)
		wantError(t, err, "lsps.csv:3: "+want)
	}
}

func TestThePoissonModelOffersItsLoad(t *testing.T) {
	requests := must(LoadLSPs("poisson:count=20000,load=40,bandwidth=10-19", standin15(), 1)).Requests
	var held, bandwidth float64
	for _, r := range requests {
		held, bandwidth = held+r.Duration, bandwidth+r.Bandwidth/20000
	}
	if load := held / requests[len(requests)-1].Time; math.Abs(load-40) > 1 || math.Abs(bandwidth-14.5) > 0.1 {
		t.Errorf("the load is %v and the mean bandwidth %v", load, bandwidth)
	}
	for _, spec := range []string{"poisson:count=1.5", "poisson:lode=3", "poisson:bandwidth=9-2", "poisson:pairs=1>99", "poisson:pairs=1>1", "poisson:pairs=999"} {
		if _, err := LoadLSPs(spec, standin15(), 1); err == nil {
			t.Errorf("%s was accepted", spec)
		}
	}
}

func TestTheDynamicModelInterpolates(t *testing.T) {
	steps := must(LoadTraffic("dynamic:steps=9,period=4", nsfnet(), 1)).Steps
	for i, d := range steps[5].Demands {
		wantEqual(t, d.Rate, math.Round(0.75*steps[4].Demands[i].Rate+0.25*steps[8].Demands[i].Rate))
	}
	draft := must(LoadTraffic("dynamic:1,paper=draft", nsfnet(), 1)).Demands
	if len(steps) != 9 || slices.ContainsFunc(steps[4].Demands, func(d Demand) bool { return d.Rate < 10 || d.Rate > 100 }) ||
		slices.ContainsFunc(draft, func(d Demand) bool { return d.Rate > 5 }) {
		t.Errorf("got %v and %v", steps[4], draft)
	}
}

func FuzzRequests(f *testing.F) {
	f.Add("time,source,target,bandwidth,duration,max_hops\n2,0,1,1.5,90,3\n")
	f.Fuzz(func(t *testing.T, content string) {
		if l, err := lspsFrom(content); err == nil && l.Validate(nsfnet()) != nil {
			t.Error(l.Validate(nsfnet()))
		}
	})
}

func TestAFileWithABuiltInsNameHasItsOwnPairs(t *testing.T) {
	n := must(parseNetwork(&text{path: "concentrator.csv", content: "source,target\nA,B\n"}))
	wantEqual(t, len(must(LoadLSPs("poisson:count=3", n, 1)).Requests), 3)
}
