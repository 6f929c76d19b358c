/* The default memory limit is divided among the ranks that a launcher has put on the node. */
#include "host.h"

static bfsht_grid *grid;
static bfsht_options *options;

/* The default limit with these NAME=value settings, from the refusal of a plan of hundreds of terabytes. */
static double limit_with(char *first, char *second, char *third) {
    char *settings[] = {first, second, third};
    bfsht_plan *plan;
    double limit;
    CHECK(!clearenv());
    for (int i = 0; i < 3 && settings[i]; i++) CHECK(!putenv(settings[i]));
    REFUSED(bfsht_plan_create(grid, 65535, options, &plan), MEMORY_LIMIT, "limit is ");
    CHECK(sscanf(strstr(bfsht_last_error(), "limit is "), "limit is %lf", &limit) == 1);
    return limit;
}

/* The ranks of a node share a mapped plan, so it loads however many they are. */
static void map_among_many_ranks(void) {
    char path[] = "/tmp/bfsht-ranks-XXXXXX";
    bfsht_plan *plan;
    int file = mkstemp(path);
    CHECK(file >= 0 && !close(file) && !clearenv());
    OK(bfsht_plan_create(grid, 3, options, &plan));
    OK(bfsht_plan_save(plan, path));
    bfsht_plan_destroy(plan);
    CHECK(!setenv("OMPI_COMM_WORLD_LOCAL_SIZE", "1000000000", 1));
    REFUSED(bfsht_plan_load(path, NULL, &plan), MEMORY_LIMIT, "limit is ");
    OK(bfsht_plan_load_mapped(path, NULL, &plan));
    bfsht_plan_destroy(plan);
    CHECK(!unlink(path));
}

int main(void) {
    OK(bfsht_grid_equiangular(BFSHT_EQUIANGULAR_MIDPOINTS, 4096, 8, &grid));
    OK(bfsht_options_create(&options));
    OK(bfsht_options_set_method(options, BFSHT_METHOD_DENSE));
    double alone = limit_with(NULL, NULL, NULL);
    NEAR(limit_with("OMPI_COMM_WORLD_LOCAL_SIZE=8", NULL, NULL), alone / 8, 1);
    NEAR(limit_with("MPI_LOCALNRANKS=6", NULL, NULL), alone / 6, 1);
    NEAR(limit_with("SLURM_STEP_TASKS_PER_NODE=5", NULL, NULL), alone / 5, 1);
    NEAR(limit_with("SLURM_STEP_TASKS_PER_NODE=7,4(x2),3", "SLURM_NODEID=2", NULL), alone / 4, 1);
    NEAR(limit_with("SLURM_STEP_TASKS_PER_NODE=7,4(x2),3", "SLURM_NODEID=3", NULL), alone / 3, 1);
    /* mpirun inside a Slurm job, and a lone program in a batch script. */
    NEAR(limit_with("SLURM_STEP_TASKS_PER_NODE=1(x2)", "SLURM_NODEID=1", "MPI_LOCALNRANKS=6"), alone / 6, 1);
    NEAR(limit_with("SLURM_TASKS_PER_NODE=64", "SLURM_NODEID=0", NULL), alone, 0);
    /* Nonsense counts for nothing. */
    NEAR(limit_with("OMPI_COMM_WORLD_LOCAL_SIZE=0", "MPI_LOCALNRANKS=-2", "SLURM_STEP_TASKS_PER_NODE=4(x"), alone, 0);
    NEAR(limit_with("SLURM_STEP_TASKS_PER_NODE=4(x2)", "SLURM_NODEID=2", NULL), alone, 0);
    map_among_many_ranks();
    bfsht_options_destroy(options);
    bfsht_grid_destroy(grid);
    return 0;
}
