package broker

import (
	"fmt"
	"log/slog"
	"strings"
)

// serverLog passes the server's lines to slog, less the secret.
type serverLog struct {
	log    *slog.Logger
	secret string
}

func (l serverLog) text(format string, args []any) string {
	return strings.ReplaceAll(fmt.Sprintf(format, args...), l.secret, "[secret]")
}

func (l serverLog) Noticef(format string, args ...any) { l.log.Debug(l.text(format, args)) }
func (l serverLog) Warnf(format string, args ...any)   { l.log.Warn(l.text(format, args)) }
func (l serverLog) Errorf(format string, args ...any)  { l.log.Error(l.text(format, args)) }
func (l serverLog) Fatalf(format string, args ...any)  { l.log.Error(l.text(format, args)) }
func (serverLog) Debugf(string, ...any)                {}
func (serverLog) Tracef(string, ...any)                {}
