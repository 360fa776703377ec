#!/bin/bash
# Eight Cobaya chains through MPI. From this folder: sbatch slurm.sh CEFFYL_FOLDER LVK_FILE
# Load your cluster's MPI first, and an environment that has sagenet-rs[cobaya] and mpi4py.
#SBATCH --job-name=sagenet
#SBATCH --ntasks=8
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=1G
#SBATCH --time=00:30:00
set -eu

export OMP_NUM_THREADS=1
srun python cobaya_fit.py --pta "$1" --lvk "$2" --engine solver --out "runs/fit-$SLURM_JOB_ID"
