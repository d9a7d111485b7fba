package emulation

import (
	"cmp"

	"github.com/spillway-te/spillway/topologies"
)

// settingsByFlag has null for a flag that has no value.
func (p *plan) settingsByFlag() map[string]any {
	given := func(isSet bool, value any) any {
		if isSet {
			return value
		}
		return nil
	}
	c, s := p.config, p.Settings
	var url, agents any = nil, given(c.Agents > 0, c.Agents)
	if c.Broker != nil {
		url = c.Broker.String()
	}
	if c.Agents == AllAgents {
		agents = "all"
	}
	limit := s.MaxMoves
	if c.MovesPerStep == nil {
		limit = max(limit, s.MovesPerChange)
	}
	var threshold any = "auto"
	if s.Threshold > 0 {
		threshold = s.Threshold
	}
	if s.Adaptive {
		threshold = "adaptive"
	}
	return map[string]any{
		"network": p.Network.Name, "traffic": p.Traffic.Name, "load": given(c.Load > 0, c.Load),
		"algorithm": string(s.Algorithm), "token": string(s.Token), "threshold": threshold, "max-moves": given(limit >= 0, limit),
		"transport": c.Transport, "seed": c.Seed, "timeout": given(c.Timeout > 0, c.Timeout.String()),
		"moves-per-step": given(c.MovesPerStep != nil, s.MovesPerChange), "warm-start": c.WarmStart, "restart-stretch": given(c.RestartStretch > 0, c.RestartStretch),
		"flood": string(s.Flood), "update-change": given(s.UpdateChange > 0, s.UpdateChange), "update-period": given(s.UpdatePeriod > 0, s.UpdatePeriod.String()),
		"hold-down": s.Timing.HoldDown.String(), "sample": given(s.Sample > 0, s.Sample), "no-detours": c.NoDetours,
		"weights": given(c.Weights != nil, cmp.Or(c.Weights, &topologies.Weights{}).Name),
		"lsps":    given(c.LSPs != nil, cmp.Or(c.LSPs, &topologies.LSPs{}).Name), "admission": given(c.LSPs != nil, string(s.Admission)),
		"nats": url, "processes": given(c.Processes > 0, c.Processes), "agents": agents, "coordinators": given(c.Coordinators > 0, c.Coordinators),
		"faults": given(c.Faults != "", c.Faults), "chaos": given(c.Chaos != "", c.Chaos),
	}
}
