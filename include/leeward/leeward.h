/* The whole public interface. Build with `pkg-config --cflags --libs leeward`. */
#ifndef LEEWARD_H
#define LEEWARD_H

#ifdef __cplusplus
extern "C" {
#endif

#include <leeward/case.h>
#include <leeward/design.h>
#include <leeward/error.h>
#include <leeward/run.h>
#include <leeward/simulation.h>
#include <leeward/version.h>

#ifdef __cplusplus
}
#endif

#endif
