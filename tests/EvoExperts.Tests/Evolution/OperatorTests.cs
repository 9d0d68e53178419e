using EvoExperts.Studies;

namespace EvoExperts.Tests;

public class OperatorTests
{
    private static readonly GeneratedProblem BitSwitch = new(BuiltInTasks.Find("bit-switch"));

    [Fact]
    public void MutationsAndCrossovers_ChainedThousandsOfTimes_GiveValidLiveGenomes()
    {
        HashSet<string> worked = [];
        int made = 0;
        Property.HoldsForSeeds(12, random =>
        {
            Problem problem = random.Chance(0.5) ? BitSwitch : Tables.Problem(Synthetic.Regression(60, 5, 1));
            var breeding = new BreedingContext(
                problem,
                new EvolutionSettings(1, 100, GeneratedStrategy.Default.Breeding)
                {
                    EvolvesRules = true,
                    EvolvesControlRule = true,
                    AllowsMemory = problem == BitSwitch,
                    MaySwitch = random.Chance(0.7),
                    Weights = WeightSource.Evolved,
                },
                new MutationContext(random, 1000, 1)
            );
            Genome[] pool = [.. Enumerable.Repeat(Founders.Smallest(breeding).WithParameters(_ => 0.1), 4)];
            for (int turn = 0; turn < 700; turn++)
            {
                Genome parent = random.Pick(pool);
                (string origin, Genome? child) = random.Chance(0.2)
                    ? ("crossover", Crossover.Cross(breeding, parent, random.Pick(pool)))
                    : NetworkMutations.Table.Mutate(new Draft(breeding, parent), random);
                if (child is null)
                    continue;
                made++;
                AssertSound(child, problem);
                Assert.True(breeding.Settings.AllowsMemory || !child.HasMemory);
                if (child.Hash != parent.Hash)
                    worked.Add(origin);
                if (child.Links.Length < 500)
                    pool[random.Next(pool.Length)] = child;
            }
        });
        Assert.InRange(made, 6000, int.MaxValue);
        var neverChangedAGenome = NetworkMutations
            .Table.All.Select(mutation => mutation.Name)
            .Append("crossover")
            .Except(worked);

        // No operator of a user's was given.
        Assert.Equal(["custom"], neverChangedAGenome);
    }

    [Fact]
    public void Nest_ExpertsOfAGroup_MakesAHierarchy()
    {
        Genome nested = Apply("nest under competition", PaperNetworks.TwoExperts());
        Assert.Equal(3, nested.Topology.Groups.Count);
        Assert.Equal(
            2,
            Expert
                .FindAll(nested.Topology)
                .Count(expert => expert.Body.Any(neuron => nested.Topology.GroupOf[neuron] is not null))
        );
    }

    [Fact]
    public void Crossover_DonorWithExperts_CanGraftThem()
    {
        Genome donor = BitSwitch.Adopt(PaperNetworks.TwoExperts()),
            plain = BitSwitch.Linear(LearningGenes.Paper);
        Assert.Contains(Enumerable.Range(0, 10), seed =>
            Crossover.Cross(BreedingFor(seed), plain, donor) is { } child
            && Expert.FindAll(child.Topology).Exists(expert => expert.Gated.Length == 5)
        );
    }

    [Theory]
    [InlineData("add latch")]
    [InlineData("add gated cells")]
    [InlineData("add integrators")]
    public void Crossover_DonorWithMemory_GraftsEachLoopWhole(string piece)
    {
        Genome plain = BitSwitch.Linear(LearningGenes.Paper);
        Genome donor = Apply(piece, plain);
        Genome[] children =
        [
            .. Enumerable.Range(0, 20).Select(seed => Crossover.Cross(BreedingFor(seed), plain, donor)!),
        ];

        Assert.Contains(children, child => child.HasMemory);
        Assert.All(children, child =>
            Assert.Equal(
                donor.Links.Where(link => link.Delay > 0 && child.Topology.Contains(link.To)),
                child.Links.Where(link => link.Delay > 0)
            )
        );
    }

    [Fact]
    public void Alignment_SamePartWithOtherIds_IsNotGraftedAgain()
    {
        Genome own = BitSwitch.Adopt(PaperNetworks.TwoExperts());
        long Moved(long id) => id < 16 ? id : id + 500;
        var twin = new Genome(
            own.Neurons.Select(neuron => neuron with { Id = Moved(neuron.Id) }),
            own.Links.Select(link => link with { From = Moved(link.From), To = Moved(link.To) }),
            own.Learning
        );

        Assert.Equal(own.Hash, Alignment.Align(own, twin).Hash);
        Assert.NotEqual(own.Hash, twin.Hash);
    }

    [Fact]
    public void Transplant_GainsOfTwoLines_AddUp()
    {
        Genome ancestor = BitSwitch.Linear(LearningGenes.Paper);
        Genome donor = Apply("add branch", ancestor).With(LearningGenes.Paper with { Rate = 0.02 });
        Genome recipient = new(ancestor.Neurons, ancestor.Links.Skip(1), LearningGenes.Paper with { Rate = 0.03 });

        Genome child = Transplant.Into(recipient, BreedingFor(1), ancestor, donor)!;

        Assert.Equal(donor.Links.Where(link => link != ancestor.Links[0]), child.Links);
        Assert.Equal(0.06, child.Learning.Rate);
    }

    [Fact]
    public void Mating_InAnEvolvedPopulation_GivesSoundChildrenInEveryWay()
    {
        var settings = new EvolutionSettings(1, 100, BitSwitch.Strategy.Breeding)
        {
            MaxParameters = 400,
            EvolvesRules = true,
            EvolvesControlRule = true,
        };
        var evolver = new Evolver(BitSwitch, settings, new Hardware(Threads: 1));
        Population population = evolver.Start();
        HashSet<string> ways = [];
        Property.HoldsForSeeds(10, random =>
        {
            population = evolver.Next(population, CancellationToken.None);
            var breeding = new BreedingContext(
                BitSwitch,
                settings,
                new MutationContext(random, population.NextNeuronId, 1)
            );
            foreach (
                Child child in population
                    .Members.Select(parent => Mating.Cross(breeding, parent, population))
                    .OfType<Child>()
            )
            {
                AssertSound(child.Genome, BitSwitch);
                ways.Add(child.Origin);
            }
        });
        Assert.Equal(3, ways.Count);
    }

    [Fact]
    public void Survivors_YoungWeakSpecies_KeepsAMember()
    {
        Genome common = BitSwitch.Linear(LearningGenes.Paper),
            novel = BitSwitch.Adopt(PaperNetworks.TwoExperts());
        Individual[] candidates =
        [
            .. Enumerable.Range(0, 16).Select(id => new Individual(id, common, id, id)),
            new(99, novel, 50, 50),
        ];
        IReadOnlyList<Individual> Survivors(bool useSpecies) =>
            Selection.Survivors(
                candidates,
                8,
                new EvolutionSettings(1, 100, BitSwitch.Strategy.Breeding with { UsesSpecies = useSpecies }),
                generation: 3
            );

        Assert.Contains(Survivors(useSpecies: true), member => member.Id == 99);
        Assert.DoesNotContain(Survivors(useSpecies: false), member => member.Id == 99);
    }

    [Theory]
    [InlineData(WeightSource.Fresh)]
    [InlineData(WeightSource.Evolved)]
    [InlineData(WeightSource.Inherited)]
    public void Generations_AnyWeightSource_KeepSizeEliteAndIdentities(WeightSource weights)
    {
        var evolver = new Evolver(
            BitSwitch,
            new EvolutionSettings(1, 200, GeneratedStrategy.Default.Breeding)
            {
                Population = 10,
                Weights = weights,
                MaxParameters = 300,
            },
            new Hardware(Threads: 1)
        );
        Population population = evolver.Next(evolver.Start(), CancellationToken.None);
        double first = population.Champion.Fitness;
        for (int generation = 1; generation <= 15; generation++)
        {
            Population next = evolver.Next(population, CancellationToken.None);
            Assert.Equal(10, next.Members.DistinctBy(member => member.Id).Count());
            Assert.True(next.Champion.Fitness <= population.Champion.Fitness);
            HashSet<long> known =
            [
                .. population.Members.SelectMany(member => member.Genome.Neurons).Select(neuron => neuron.Id),
            ];
            Assert.All(
                next.Members.SelectMany(member => member.Genome.Neurons).Where(neuron => !known.Contains(neuron.Id)),
                neuron => Assert.InRange(neuron.Id, population.NextNeuronId, next.NextNeuronId - 1)
            );
            Assert.All(next.Members, member => Assert.InRange(member.Genome.ParameterCount, 1, 300));
            population = PopulationCodec.Decode(PopulationCodec.Encode(next));
        }

        Assert.True(population.Champion.Fitness < first);
        Assert.Equal(weights == WeightSource.Inherited, population.Champion.Genome.TrialWeights is not null);
        Assert.Equal(
            weights == WeightSource.Evolved,
            population.Champion.Genome.Parameters().All(link => link.Weight is not null)
        );
    }

    [Fact]
    public void Breed_StagnantSearch_BringsFreshMaterial()
    {
        var settings = new EvolutionSettings(1, 50, GeneratedStrategy.Default.Breeding) { Population = 4 };
        var evolver = new Evolver(BitSwitch, settings, new Hardware(Threads: 1));
        Population young = evolver.Next(evolver.Start(), CancellationToken.None);
        int Immigrants(Population population) =>
            Enumerable
                .Range(0, 60)
                .Count(seed =>
                    new NetworkSpace(BitSwitch, settings)
                        .Breed(population, 0, BreedingFor(seed).Context, new HashSet<string>())
                        .Parent
                        is null
                );
        Assert.Equal(0, Immigrants(young));
        Assert.InRange(Immigrants(young with { Generation = 50 }), 5, 30);
    }

    private static BreedingContext BreedingFor(int seed) =>
        new(
            BitSwitch,
            new EvolutionSettings(1, 100, GeneratedStrategy.Default.Breeding),
            new MutationContext(new SeededRandom(seed), 1000, 1)
        );

    private static Genome Apply(string name, Genome genome) =>
        NetworkMutations
            .Table.All.Single(mutation => mutation.Name == name)
            .Apply(new Draft(BreedingFor(1), BitSwitch.Adopt(genome)))!;

    // Checked without the validator that built it.
    private static void AssertSound(Genome genome, Problem problem)
    {
        Topology topology = genome.Topology;
        Assert.Equal(
            problem.Terminals().Select(neuron => neuron.Id),
            topology.Inputs.Concat(topology.Outputs).Select(neuron => genome.Neurons[neuron].Id)
        );
        Assert.Equal(genome.Links.Length, genome.Links.DistinctBy(link => link.Key).Count());
        Assert.All(genome.Links, link =>
        {
            (int from, int to) = (topology.IndexOf(link.From), topology.IndexOf(link.To));
            Assert.True(
                link.Label == LinkLabel.Competitive
                    ? topology.Level[from] == topology.Level[to] && topology.Level[to] > 0
                    : link.Delay > 0 || topology.Level[from] < topology.Level[to]
            );
            Assert.False(link.Label == LinkLabel.Gating && topology.GroupOf[to] is not null);
        });
        Assert.All(topology.Order, neuron =>
            Assert.True(
                topology.GroupOf[neuron] is not null
                    || topology.Outputs.Contains(neuron)
                    || genome.Links.Any(link => link.From == genome.Neurons[neuron].Id)
            )
        );
        Assert.Equal(genome.Hash, GenomeCodec.Decode(genome.Bytes).Hash);
    }
}
