/* Marks what a shared build of the library exports. */
#pragma once

#define NAW_API __attribute__((visibility("default")))
