package csvtable_test

import (
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/builtin"
	"github.com/spillway-te/spillway/topologies/internal/format/csvtable"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
	"github.com/spillway-te/spillway/topologies/internal/test/formattest"
)

func lspsFrom(content string) (*network.LSPs, error) {
	file, err := formattest.DecodeText("lsps.csv", []byte(content))
	if err != nil {
		return nil, err
	}
	return csvtable.ReadLSPs(file, builtin.Network("nsfnet"))
}

func TestRequestFiles(t *testing.T) {
	want := []network.Request{{Time: 0.5, Source: 2, Target: 3, Bandwidth: 2500}, {Time: 2, Duration: 90, Source: 0, Target: 1, Bandwidth: 1.5, MaxHops: 3}}
	for _, content := range []string{
		"time,source,target,bandwidth,duration,max_hops\n2,0,1,1.5,90,3\n0.5,2,3,2500\n",
		"\ufeffRequests\r\nFrom;To;BW;Max hops;Holding time (min);Arrival\r\n2;3;2,5 Gbps;;;0,5\r\n0;1;1,5;3;1,5;2\r\n",
	} {
		check.Equal(t, check.Must(lspsFrom(content)).Requests, want)
	}
	for row, want := range map[string]string{
		"0,0,99,1": `unknown router "99"`, "0,0,0,1": "it leads from", "0,0,1,0": "the bandwidth is 0", "0,0,1,-1": `bandwidth "-1" is negative`,
		"-1,0,1,1": `the time "-1"`, ",0,1,1": "the time is missing", "0,0,1,1,0": "the duration is 0", "0,0,1,1,,2.5": `max_hops "2.5" is not a whole`,
		"1e12,0,1,1": "the time 1e+12 is over the limit",
	} {
		_, err := lspsFrom("time,source,target,bandwidth,duration,max_hops\n0,0,1,1\n" + row)
		check.Error(t, err, "lsps.csv:3: "+want)
	}
}

func FuzzRequests(f *testing.F) {
	f.Add("time,source,target,bandwidth,duration,max_hops\n2,0,1,1.5,90,3\n")
	f.Fuzz(func(t *testing.T, content string) {
		if l, err := lspsFrom(content); err == nil && l.Validate(builtin.Network("nsfnet")) != nil {
			t.Error(l.Validate(builtin.Network("nsfnet")))
		}
	})
}
