#!/bin/bash
# Eight Cobaya chains through MPI: sbatch slurm.sh with_camb.yaml
# Load your cluster's MPI first, and an environment that has sagenet-rs[cobaya], camb and mpi4py.
#SBATCH --job-name=sagenet
#SBATCH --ntasks=8
#SBATCH --cpus-per-task=4
#SBATCH --mem-per-cpu=1G
#SBATCH --time=24:00:00
set -eu

export OMP_NUM_THREADS=$SLURM_CPUS_PER_TASK
srun cobaya-run --resume "$1"
