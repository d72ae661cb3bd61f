package rimeid

/*
#include <rimeid.h>

extern void rimeidGoLog(rimeid_log_level level, char *message, void *context);
*/
import "C"

import (
	"context"
	"log/slog"
	"unsafe"
)

func init() {
	C.rimeid_set_log_handler(C.rimeid_log_handler(C.rimeidGoLog), nil)
}

//export rimeidGoLog
func rimeidGoLog(level C.rimeid_log_level, message *C.char, _ unsafe.Pointer) {
	// A handler's panic must not unwind through the library's frames.
	defer func() { _ = recover() }()
	goLevel := slog.LevelInfo
	switch level {
	case C.RIMEID_LOG_ERROR:
		goLevel = slog.LevelError
	case C.RIMEID_LOG_WARNING:
		goLevel = slog.LevelWarn
	}
	slog.Log(context.Background(), goLevel, "rimeid: "+C.GoString(message))
}
