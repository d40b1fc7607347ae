// How many threads to ask OpenMP for, and how many the system would really give.
#pragma once

#include <sys/types.h>

#include <vector>

namespace powerset::detail {

// What OMP_NUM_THREADS or omp_set_num_threads() asks for, or 0 where neither does.
int threads_from_openmp_settings();

// That, or else every usable core.
int default_threads();

// OpenMP ends the process if it cannot create a thread, so the threads are tried first. Returns
// `wanted` if a region of that size can open now, and otherwise a size that leaves room to spare.
int attainable_team_size(int wanted);

// Notes the helpers of the region that the calling thread has just closed. OpenMP keeps them for
// its next region, so as long as they live they need not be tried again.
void remember_helpers(std::vector<pid_t> helpers);

// How many of so many helpers a region would probably have to create. The others only wake up.
int threads_to_create(int helpers);

}  // namespace powerset::detail
