package heading

import (
	"slices"
	"strings"
	"unicode"

	"github.com/spillway-te/spillway/internal/files/spelling"
	"github.com/spillway-te/spillway/topologies/internal/cell"
)

// The meanings.
const (
	Source    = "source"
	Target    = "target"
	Capacity  = "capacity"
	Weight    = "weight"
	Delay     = "delay"
	Cost      = "cost"
	Demand    = "demand"
	Bandwidth = "bandwidth"
	Unit      = "unit"
	DelayUnit = "delay_unit"
	Time      = "time"
	Date      = "date"
	Year      = "year"
	Month     = "month"
	Day       = "day"
	Week      = "week"
	Hour      = "hour"
	Minute    = "minute"
	Duration  = "duration"
	Path      = "path"
	MaxHops   = "max_hops"
	Name      = "name"
	X         = "x"
	Y         = "y"
	Longitude = "longitude"
	Latitude  = "latitude"
)

// OfLinks are a link's properties.
var OfLinks = []string{Capacity, Weight, Delay, Cost}

// synonyms has each meaning's names as their letters and digits alone, the preferred first. Those after a bar give way to any other.
var synonyms = split(map[string]string{
	Source: "source src from origin orig tail ingress sender node1 nodea router1 routera | " +
		"aend enda aside sidea asite sitea anode arouter adevice devicea alocation locationa apop popa local localdevice sourcesite fromsite nodeobjectname var1",
	Target: "target dst dest destination to head egress receiver sink node2 nodeb nodez router2 routerb | " +
		"zend endz zside sidez zsite sitez znode zrouter routerz zdevice devicez zlocation locationz zpop popz " +
		"bend endb bside sideb bsite siteb bnode brouter bdevice deviceb blocation locationb bpop popb " +
		"remote remotedevice peer neighbor neighbour targetsite destinationsite tosite remotenodeobjectname var2",
	Capacity:  "capacity | bandwidth bw cap speed rate capacities linerate portspeed maxbandwidth",
	Weight:    "weight | metric igpweight igpmetric igp igpcost ospfweight ospfcost weights ospf ospfmetric isis isismetric isiscost isisweight routingweight",
	Delay:     "delay | latency propagationdelay propdelay delays",
	Cost:      "cost | price",
	Demand:    "demand rate traffic volume value amount flow load bandwidth bw size | demands throughput",
	Bandwidth: "bandwidth bw demand rate traffic size capacity",
	Unit:      "unit | units capacityunit capacityunits bandwidthunit bandwidthunits bwunit speedunit rateunit demandunit trafficunit",
	DelayUnit: "delayunit | delayunits latencyunit latencyunits",
	Time:      "time timestamp datetime step period epoch interval arrival start seconds | timeofday timestep timeslot slot snapshot ts t",
	Date:      "date",
	Year:      "year", Month: "month", Week: "week", Day: "day | weekday", Hour: "hour | hours hr", Minute: "minute | minutes",
	Duration: "duration holdingtime hold lifetime",
	Path:     "path route explicitroute",
	MaxHops:  "maxhops hops hoplimit maxhop",
	Name:     "name | label",
	X:        "x", Y: "y", Longitude: "longitude | lon lng long", Latitude: "latitude | lat",
})

func split(written map[string]string) map[string][]string {
	lists := map[string][]string{}
	for meaning, names := range written {
		lists[meaning] = strings.Fields(names)
	}
	return lists
}

// Heading is a name, understood.
type Heading struct {
	// Meaning is empty if it has none of those asked for.
	Meaning string
	// Unit is as written: "Capacity (Gbps)" and "capacity_gbps" both state one.
	Unit string
	// Rank is lower for the name that wins where several mean the same. IsWeak is true if it wins over none.
	Rank   int
	IsWeak bool
}

// Read returns which of the meanings a name has.
func Read(written string, meanings ...string) Heading {
	if len(written) > spelling.LongestCompared {
		return Heading{}
	}
	if open := strings.IndexAny(written, "(["); open > 0 {
		return match(written[:open], strings.Trim(written[open:], "()[] "), meanings)
	}
	if h := match(written, "", meanings); h.Meaning != "" {
		return h
	}
	if h := byUnitAlone(written, meanings); h.Meaning != "" {
		return h
	}
	// The unit is the last word, whether a gap, a capital or nothing sets it off.
	for at := 1; at < len(written); at++ {
		name, unit := strings.TrimRight(written[:at], "_-. "), written[at:]
		isSetOff := len(name) < at
		if _, isRate := cell.ParseUnit(unit); (isRate || cell.IsTimeUnit(unit)) && unicode.IsLetter([]rune(unit)[0]) && (isSetOff || len(unit) > 1) {
			if h := match(strings.TrimSuffix(strings.TrimSuffix(name, " in"), "_in"), unit, meanings); h.Meaning != "" && (isSetOff || h.fits(isRate)) {
				return h
			}
		}
	}
	return Heading{}
}

// byUnitAlone takes a name such as "Gbps" for that of the rate, if nothing else is.
func byUnitAlone(written string, meanings []string) Heading {
	const last = 1000
	// Shorter spellings, such as "M" or "bits", are more often something else.
	if len(written) < len("Gbps") || !strings.ContainsAny(written, "pP/") {
		return Heading{}
	}
	unit, isRate := cell.ParseUnit(written)
	if i := slices.IndexFunc(meanings, func(meaning string) bool { return Heading{Meaning: meaning}.fits(true) }); isRate && i >= 0 {
		// A sheet may give the same rate in two units, and either will do.
		return Heading{meanings[i], written, last + int(unit[0]), true}
	}
	return Heading{}
}

func (h Heading) fits(isRate bool) bool {
	if isRate {
		return h.Meaning == Capacity || h.Meaning == Demand || h.Meaning == Bandwidth
	}
	return h.Meaning == Delay || h.Meaning == Duration
}

func match(words, unit string, meanings []string) Heading {
	letters := string(spelling.Essence(words))
	// "Source node" and "link capacity" say no more than "source" and "capacity".
	short := strings.TrimPrefix(letters, "link")
	for _, suffix := range []string{"name", "id", "node", "router"} {
		short = strings.TrimSuffix(short, suffix)
	}
	for _, meaning := range meanings {
		names := synonyms[meaning]
		rank := slices.Index(names, letters)
		if rank *= 2; rank < 0 && (meaning == Source || meaning == Target || meaning == Path || meaning == Time || strings.HasSuffix(letters, short)) {
			rank = 2*slices.Index(names, short) + 1
		}
		if bar := slices.Index(names, "|"); rank >= 0 {
			h := Heading{meaning, unit, 2 * rank, bar >= 0 && rank > 2*bar}
			if unit != "" {
				h.Rank++
			}
			return h
		}
	}
	return Heading{}
}
