#pragma once

#define LUTKIT_VERSION "0.1.0"
